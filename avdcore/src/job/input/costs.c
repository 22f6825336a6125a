#include "job/input/costs.h"

bool avd_use_cost_fields(avd_reader *reader, const avd_settings *settings, int *fields) {
    const avd_settings *s = settings;
    const char *const names[] = {s->weight,     s->offset,     s->price,     s->power,
                                 s->ellipse[0], s->ellipse[1], s->ellipse[2]};
    static const char *const options[] = {"-weight",  "-offset",  "-price",  "-power",
                                          "-ellipse", "-ellipse", "-ellipse"};
    for (int i = 0; i < AVD_COST_FIELD_COUNT; i++) {
        fields[i] = names[i] ? avd_reader_use(reader, names[i], options[i], AVD_USE_NUMBERS) : -1;
        if (names[i] && fields[i] < 0) {
            return false;
        }
    }
    return true;
}

static avd_read read_field(avd_reader *reader, avd_cost_field which, int field, double *value) {
    const avd_read read = avd_reader_number(reader, field, value);
    const bool is_weight = which == AVD_COST_WEIGHT;
    if (read == AVD_READ_OK && (is_weight || which == AVD_COST_RADIUS) && *value < 0) {
        return avd_reader_reject(reader, field, "the %s %g is negative",
                                 is_weight ? "weight" : "radius", *value);
    }
    if (read == AVD_READ_OK && (which == AVD_COST_MAJOR || which == AVD_COST_MINOR) &&
        *value <= 0) {
        return avd_reader_reject(reader, field, "an axis of -ellipse must be positive, not %g",
                                 *value);
    }
    return read;
}

avd_read avd_read_costs(avd_reader *reader, const avd_settings *settings, const int *fields,
                        avd_site *site) {
    double values[AVD_COST_FIELD_COUNT] = {
        [AVD_COST_WEIGHT] = 1, [AVD_COST_MAJOR] = 1, [AVD_COST_MINOR] = 1};
    for (int i = 0; i < AVD_COST_FIELD_COUNT && values[AVD_COST_WEIGHT] != 0; i++) {
        const avd_read read =
            fields[i] < 0 ? AVD_READ_OK : read_field(reader, i, fields[i], &values[i]);
        if (read != AVD_READ_OK) {
            return read;
        }
    }
    const double size = values[AVD_COST_WEIGHT], rate = settings->rate;
    const double exponent = (isnan(settings->attraction) ? 1 : settings->attraction) /
                            (isnan(settings->decay) ? 1 : settings->decay);
    site->weight = exponent == 1 ? size : pow(size, exponent);
    if (size != 0 && exponent != 1 && !isnormal(site->weight)) {
        return avd_reader_reject(reader, fields[AVD_COST_WEIGHT],
                                 "the weight %g is out of range under this -decay%s", size,
                                 isnan(settings->attraction) ? "" : " and -attraction");
    }
    site->offset = values[AVD_COST_OFFSET] - values[AVD_COST_PRICE] / (isnan(rate) ? 1 : rate);
    site->radius = values[AVD_COST_RADIUS];
    site->major = values[AVD_COST_MAJOR];
    site->minor = values[AVD_COST_MINOR];
    site->angle = values[AVD_COST_ANGLE];
    return AVD_READ_OK;
}
