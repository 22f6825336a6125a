#include "job/roads/fields.h"

#include <string.h>

#define KILOMETRES_PER_MILE 1.609344

/* In km/h or mph. Beyond these a number is no speed. */
#define LEAST_SPEED 1e-6
#define MOST_SPEED 1e6

/* What a value tells of its field's convention. */
enum {
    IS_TRUE_OR_TO = 1 << 0,
    IS_FALSE_OR_FROM = 1 << 1,
    IS_NO_OR_CLOSED = 1 << 2,
    NAMES_DIRECTIONS = 1 << 3,
    ANSWERS_YES_OR_NO = 1 << 4,
    IS_BLANK = 1 << 5
};

typedef struct spelling {
    const char *text;
    bool forward, backward;
    unsigned tells;
} spelling;

static const spelling spellings[] = {
    {"", true, true, IS_BLANK},
    {"0", true, true, ANSWERS_YES_OR_NO},
    {"no", true, true, ANSWERS_YES_OR_NO},
    {"false", true, true, ANSWERS_YES_OR_NO},
    {"1", true, false, ANSWERS_YES_OR_NO},
    {"yes", true, false, ANSWERS_YES_OR_NO},
    {"true", true, false, ANSWERS_YES_OR_NO},
    {"-1", false, true, ANSWERS_YES_OR_NO},
    {"B", true, true, NAMES_DIRECTIONS},
    {"F", true, false, IS_FALSE_OR_FROM},
    {"T", false, true, IS_TRUE_OR_TO},
    {"FT", true, false, NAMES_DIRECTIONS},
    {"TF", false, true, NAMES_DIRECTIONS},
    {"N", false, false, IS_NO_OR_CLOSED},
};

static bool is_speed(double speed) {
    return speed >= LEAST_SPEED && speed <= MOST_SPEED;
}

bool avd_road_fields_open(avd_road_fields *f, avd_reader *reader, const avd_settings *settings,
                          double metres) {
    avd_report *report = reader->caller->report;
    *f = (avd_road_fields){-1, -1, NAN,
                           metres * 60 / 1000 / (settings->mph ? KILOMETRES_PER_MILE : 1), 0};
    if (settings->minutes && !settings->speed && !settings->mode) {
        return avd_report_usage(
            report,
            "-minutes needs -speed FIELD or -speed NUMBER, in km/h, since %s is "
            "a layer of lines",
            reader->input->label);
    }
    if (settings->speed && !avd_parse_numbers(settings->speed, 1, &f->speed)) {
        f->speed_field = avd_reader_use(reader, settings->speed, "-speed", AVD_USE_NUMBERS);
    } else if (settings->speed && !is_speed(f->speed)) {
        return avd_report_usage(report, "-speed must be from %g to %g, not %s", LEAST_SPEED,
                                MOST_SPEED, settings->speed);
    }
    if (settings->oneway && !report->fault) {
        f->oneway_field = avd_reader_use(reader, settings->oneway, "-oneway", AVD_USE_TEXTS);
    }
    return !report->fault;
}

/* Spaces do not count, and a number may be written in any way. */
static const spelling *find_spelling(const char *text) {
    double number;
    text += strspn(text, " \t");
    if (*text && strchr("+-.01", *text) && avd_parse_numbers(text, 1, &number)) {
        text = number == 0 ? "0" : number == 1 ? "1" : number == -1 ? "-1" : text;
    }
    for (const spelling *s = spellings; s < spellings + AVD_COUNT_OF(spellings); s++) {
        const size_t length = strlen(s->text);
        if (avd_starts_alike(text, s->text, length) &&
            !text[length + strspn(text + length, " \t")]) {
            return s;
        }
    }
    return NULL;
}

avd_read avd_road_fields_read(avd_road_fields *f, avd_reader *reader, avd_road *road) {
    double speed = f->speed;
    const avd_read read =
        f->speed_field < 0 ? AVD_READ_OK : avd_reader_number(reader, f->speed_field, &speed);
    if (read != AVD_READ_OK) {
        return read;
    }
    if (!isnan(speed) && !is_speed(speed)) {
        return avd_reader_reject(reader, f->speed_field, "the speed %g is %s", speed,
                                 speed > 0 ? "out of range" : "not positive");
    }
    const char *text = f->oneway_field < 0 ? "" : avd_reader_text(reader, f->oneway_field);
    const spelling *way = find_spelling(text);
    if (!way) {
        return avd_reader_reject(reader, f->oneway_field,
                                 "'%.40s' is no value of -oneway, which takes 1, yes, F or FT as "
                                 "drawn; -1, T or TF against it; 0, no, B or null for both ways; "
                                 "and N for closed",
                                 text);
    }
    const double pace = isnan(speed) ? 1 : f->unit_minutes / speed;
    road->forward = way->forward ? pace : INFINITY;
    road->backward = way->backward ? pace : INFINITY;
    f->spellings |= way->tells;
    return AVD_READ_OK;
}

bool avd_road_fields_check(const avd_road_fields *f, const avd_reader *reader) {
    const unsigned letters = IS_TRUE_OR_TO | IS_FALSE_OR_FROM, seen = f->spellings;
    const char *doubt = NULL;
    if (seen & NAMES_DIRECTIONS) {
        return true;
    }
    if (seen & letters && !(seen & IS_NO_OR_CLOSED) &&
        ((seen & letters) == letters || !(seen & ~letters))) {
        doubt = "T and F may mean true and false, or against and along the line";
    } else if (seen & IS_NO_OR_CLOSED && (seen & ANSWERS_YES_OR_NO || seen == IS_NO_OR_CLOSED)) {
        doubt = "N may mean no, or closed";
    }
    return !doubt ||
           avd_report_fail(reader->caller->report,
                           "-oneway: in the field %s of %s, %s. Write 1 for as drawn, -1 for "
                           "against it and 0 for both ways",
                           reader->input->fields[f->oneway_field], reader->input->label, doubt);
}
