#include "metric/rank.h"

void avd_piece_of(const avd_ruler *ruler, avd_round round, const avd_element *element,
                  uint32_t state, avd_piece *piece) {
    const bool by_cost = round == AVD_ROUND_COST;
    *piece = (avd_piece){.element = element,
                         .kind = AVD_PIECE_FLAT,
                         .state = state,
                         .slope = by_cost ? element->slope : 1,
                         .shift = by_cost ? element->shift : 0,
                         .power = ruler->power};
    if (element->kind != AVD_ELEMENT_INTERIOR) {
        avd_round_ops(ruler, round)->piece(ruler, piece);
    }
}

avd_outcome avd_duel(const avd_ruler *ruler, avd_round round, const avd_piece *first,
                     const avd_piece *second, avd_curve *curve) {
    const double gap = second->shift - first->shift;
    if (first->kind == AVD_PIECE_FLAT && second->kind == AVD_PIECE_FLAT) {
        return avd_outcome_of_gap(gap, 0);
    }
    if (first->kind == AVD_PIECE_FLAT && gap >= 0) {
        return AVD_FIRST_WINS;
    }
    if (second->kind == AVD_PIECE_FLAT && gap <= 0) {
        return AVD_SECOND_WINS;
    }
    return avd_round_ops(ruler, round)->duel(ruler, first, second, curve);
}

void avd_reach_curve(const avd_ruler *ruler, const avd_piece *piece, avd_curve *curve) {
    avd_piece plain = *piece;
    plain.slope = 1;
    plain.shift = 0;
    plain.power = false;
    const avd_piece limit = {
        .element = piece->element, .kind = AVD_PIECE_FLAT, .slope = 1, .shift = ruler->reach};
    ruler->ops->duel(ruler, &plain, &limit, curve);
}

static void piece_at(const avd_ruler *ruler, avd_round round, const avd_element *element,
                     avd_point x, avd_piece *piece) {
    uint32_t state = 0;
    avd_fork fork;
    while (element->kind != AVD_ELEMENT_INTERIOR &&
           avd_round_ops(ruler, round)->fork(ruler, element, state, &fork)) {
        state = fork.next[avd_curve_sample(&fork.curve, x).value > 0];
    }
    avd_piece_of(ruler, round, element, state, piece);
}

static avd_outcome outcome_at(const avd_ruler *ruler, avd_round round, const avd_element *first,
                              const avd_element *second, avd_point x) {
    avd_piece a, b;
    avd_curve curve;
    piece_at(ruler, round, first, x, &a);
    piece_at(ruler, round, second, x, &b);
    const avd_outcome outcome = avd_duel(ruler, round, &a, &b, &curve);
    if (outcome != AVD_CONTESTED) {
        return outcome;
    }
    const avd_sample sample = avd_curve_sample(&curve, x);
    return avd_outcome_of_gap(sample.value, sample.noise);
}

bool avd_precedes_at(const avd_ruler *ruler, const avd_element *first, const avd_element *second,
                     bool farthest, avd_point x) {
    avd_outcome outcome = outcome_at(ruler, AVD_ROUND_COST, first, second, x);
    if (outcome == AVD_TIED && avd_has_second_round(ruler, first, second)) {
        outcome = outcome_at(ruler, AVD_ROUND_EUCLIDEAN, first, second, x);
    }
    return outcome == AVD_TIED ? (first < second) == avd_lower_ranks_first(farthest)
                               : outcome == AVD_FIRST_WINS;
}
