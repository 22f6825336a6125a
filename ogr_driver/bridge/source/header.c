/* The names in a row propose readings, and the values below grade them. The best grade wins, and
 * within a grade the clearest name. Equals that give different places are left to the user. */
#include "bridge/source/header.h"

#include "bridge/source/text.h"

/* Pairs of columns that are tried in one row. Real tables offer a handful. */
#define MAX_PAIRS 1000

typedef enum clarity {
    WEAK_WORDS,
    PAIR,
    ANY_GEOMETRY,
    LETTERS,
    GRID,
    LON_LAT,
    PLAIN_GRID,
    PLAIN_LETTERS,
    PLAIN_LON_LAT,
    PLAIN_GEOMETRY,
    CLARITIES
} clarity;

typedef struct proposal {
    avd_reading reading;
    clarity clarity;
    bool named;   /* its columns are called coordinates */
    bool matched; /* and their names differ only in the axis */
    avd_fit fit;
    int score; /* 0 for no proposal */
} proposal;

typedef struct search {
    avd_headings headings;
    const avd_header_wishes *wishes;
    bool widest; /* no row above is as wide */
    proposal best, second;
} search;

static avd_fit measure(const search *s, const avd_reading *reading) {
    return avd_fit_measure(reading, s->headings.grid, s->headings.row, &s->wishes->expected);
}

/* The vaguer the names, the more the values must show. Clear names stand even over bad values, so
 * that the error can name the row; but a column called "shape" may as well hold "round". */
static bool is_borne_out(const search *s, const proposal *p) {
    const avd_grid *grid = s->headings.grid;
    double point[2];
    if (avd_fit_locate(&p->reading, grid, s->headings.row, point)) {
        return false;
    }
    if (p->fit.grade == AVD_GRADE_UNREADABLE) {
        return s->widest && p->clarity >= (p->matched ? GRID : PLAIN_GRID) &&
               (p->clarity != PLAIN_GEOMETRY || s->headings.row + 1 == grid->rows.count);
    }
    const bool vague = p->clarity == WEAK_WORDS || (p->clarity == PAIR && !p->named) ||
                       (p->clarity == LON_LAT && !p->matched);
    if (vague && p->reading.lon_lat) {
        return p->fit.fractional && p->fit.in_degree_range;
    }
    return p->named || p->clarity != PAIR ||
           (p->fit.grade == AVD_GRADE_GOOD && s->wishes->expected.has_area);
}

static bool shares_a_column(const proposal *a, const proposal *b) {
    return avd_reading_column(&a->reading, 0) == avd_reading_column(&b->reading, 0) ||
           avd_reading_column(&a->reading, 1) == avd_reading_column(&b->reading, 1);
}

static void consider(search *s, proposal p) {
    const avd_header_wishes *wishes = s->wishes;
    p.fit = measure(s, &p.reading);
    p.reading.lon_lat &= !wishes->expected.projected || p.fit.in_degree_range || !p.fit.grade;
    if (!wishes->x_names && !wishes->geometry_names && !is_borne_out(s, &p)) {
        return;
    }
    const bool in_one = p.reading.axes[0].columns[AVD_ANGLE_MINUTES] == AVD_NO_COLUMN;
    p.score = 1 + ((CLARITIES * (int)p.fit.grade + (int)p.clarity) * 2 + p.matched) * 2 + in_one;
    if (s->best.score &&
        avd_fit_agree(&p.reading, &s->best.reading, s->headings.grid, s->headings.row)) {
        /* A copy is no rival, and its name may tell that both are degrees. */
        const bool lon_lat = !wishes->expected.crs && ((p.named && p.reading.lon_lat) ||
                                                       (s->best.named && s->best.reading.lon_lat));
        s->best = p.score > s->best.score ? p : s->best;
        s->best.reading.lon_lat |= lon_lat && p.fit.in_degree_range;
    } else if (p.score > s->best.score) {
        s->second = s->best;
        s->best = p;
    } else if (p.score > s->second.score ||
               (p.score == s->second.score && shares_a_column(&s->second, &s->best))) {
        s->second = p;
    }
}

static clarity clarity_of(avd_name x, avd_name y) {
    static const clarity BY_FAMILY[][2] = {[AVD_FAMILY_LETTER] = {LETTERS, PLAIN_LETTERS},
                                           [AVD_FAMILY_GRID] = {GRID, PLAIN_GRID},
                                           [AVD_FAMILY_LON_LAT] = {LON_LAT, PLAIN_LON_LAT}};
    return (x.flags | y.flags) & AVD_NAME_WEAK
               ? WEAK_WORDS
               : BY_FAMILY[x.family][x.flags & y.flags & AVD_NAME_PLAIN ? 1 : 0];
}

static avd_reading reading_of(const search *s, size_t x, size_t y, bool lon_lat) {
    const char letter = s->wishes->letter_o;
    return avd_headings_reading(&s->headings, x, y, lon_lat, (letter == 'E') - (letter == 'W'));
}

/* Other names than lon and lat hold degrees if their unit or the CRS says so, and they can. */
static void propose_axes(search *s, size_t x_column, size_t y_column) {
    const avd_name x = s->headings.items[x_column].name, y = s->headings.items[y_column].name;
    const avd_expectation *expected = &s->wishes->expected;
    avd_reading reading = reading_of(s, x_column, y_column, true);
    const bool may_be_degrees =
        expected->crs ? !expected->projected : x.flags & y.flags & AVD_NAME_DEGREES;
    if ((x.family != AVD_FAMILY_LON_LAT || y.family != AVD_FAMILY_LON_LAT) &&
        !(may_be_degrees && measure(s, &reading).in_degree_range)) {
        reading = reading_of(s, x_column, y_column, false);
    }
    consider(s, (proposal){reading, clarity_of(x, y), .named = true, .matched = x.rest == y.rest});
}

/* Names that differ in more than the axis must leave no doubt on their own. */
static bool are_partners(const avd_heading *x, const avd_heading *y) {
    return y->name.family == x->name.family && avd_name_axis(y->name) && !y->is_part &&
           (x->name.rest == y->name.rest ||
            (clarity_of(x->name, y->name) >= GRID && !(x->name.flags & AVD_NAME_ADJECTIVE)));
}

static void propose_geometry(search *s, size_t column, bool plain) {
    const avd_grid *grid = s->headings.grid;
    bool is_json = false;
    for (size_t row = s->headings.row + 1; row < grid->rows.count && row < AVD_FIT_ROWS; row++) {
        is_json |= *avd_text_skip_space(avd_grid_cell(grid, row, column)) == '{';
    }
    proposal p = {reading_of(s, column, column, is_json),
                  plain && !is_json ? PLAIN_GEOMETRY : ANY_GEOMETRY, .named = plain};
    p.reading.layout = AVD_LAYOUT_GEOMETRY;
    consider(s, p);
}

/* The order of a pair comes from the user or the name; or else both are proposed. */
static void propose_pair(search *s, size_t column) {
    const avd_name name = s->headings.items[column].name;
    const bool named = name.flags & AVD_NAME_BOTH;
    const int by_name = !named ? 0 : "yx"[avd_name_axis(name)];
    const int first = s->wishes->first_of_pair ? s->wishes->first_of_pair : by_name;
    proposal p = {reading_of(s, column, column, !named || name.family == AVD_FAMILY_LON_LAT), PAIR,
                  .named = named};
    for (const char *axis = "yx"; *axis; axis++) {
        p.reading.layout = *axis == 'x' ? AVD_LAYOUT_XY : AVD_LAYOUT_YX;
        if (!first || first == *axis) {
            consider(s, p);
        }
    }
}

static size_t find_wished(const avd_headings *headings, const char *patterns) {
    for (size_t column = 0; column < headings->count; column++) {
        if (avd_name_matches(avd_grid_cell(headings->grid, headings->row, column), patterns)) {
            return column;
        }
    }
    return AVD_NO_COLUMN;
}

static void propose_wished(search *s) {
    const size_t geometry = find_wished(&s->headings, s->wishes->geometry_names);
    const size_t x = find_wished(&s->headings, s->wishes->x_names);
    const size_t y = find_wished(&s->headings, s->wishes->y_names);
    if (geometry != AVD_NO_COLUMN) {
        propose_geometry(s, geometry, true);
        propose_pair(s, geometry);
    } else if (x != AVD_NO_COLUMN && y != AVD_NO_COLUMN && x != y) {
        propose_axes(s, x, y);
    }
}

static void propose_all(search *s) {
    for (size_t x = 0, pairs = 0; x < s->headings.count; x++) {
        const avd_heading *own = &s->headings.items[x];
        const avd_name name = own->name;
        const bool plain = name.family == AVD_FAMILY_GEOMETRY && name.flags & AVD_NAME_PLAIN;
        if (plain || name.flags & AVD_NAME_BOTH || s->widest) {
            propose_geometry(s, x, plain);
            propose_pair(s, x);
        }
        const bool is_x = name.family >= AVD_FAMILY_LETTER && !avd_name_axis(name) && !own->is_part;
        for (size_t y = 0; is_x && y < s->headings.count && pairs < MAX_PAIRS; y++) {
            if (are_partners(own, &s->headings.items[y])) {
                propose_axes(s, x, y);
                pairs++;
            }
        }
    }
}

/* Below a row that is as wide, a row with a number in it is data. */
static bool is_data(const search *s) {
    for (size_t i = 0; !s->widest && i < s->headings.count; i++) {
        if (avd_number_form(avd_grid_cell(s->headings.grid, s->headings.row, i))) {
            return true;
        }
    }
    return false;
}

static bool search_row(search *s) {
    const bool wished = s->wishes->x_names || s->wishes->geometry_names;
    if (!wished && is_data(s)) {
        return true;
    }
    if (!avd_headings_read(&s->headings)) {
        return false;
    }
    (wished ? propose_wished : propose_all)(s);
    free(s->headings.items);
    return true;
}

/* Surveyors in Poland and the Nordic countries call the northing x, and so do their CRSs. */
static avd_rivalry rivalry_of_swap(const search *s, avd_reading *swapped) {
    const proposal *best = &s->best;
    const avd_expectation *expected = &s->wishes->expected;
    *swapped = best->reading;
    swapped->axes[0] = best->reading.axes[1];
    swapped->axes[1] = best->reading.axes[0];
    if ((best->clarity != LETTERS && best->clarity != PLAIN_LETTERS) || s->wishes->x_names ||
        !expected->has_area || measure(s, swapped).grade != AVD_GRADE_GOOD) {
        return AVD_RIVAL_NONE;
    }
    if (best->fit.grade == AVD_GRADE_ODD) {
        return AVD_RIVAL_EQUAL;
    }
    return OSREPSGTreatsAsNorthingEasting(expected->crs) ? AVD_RIVAL_WEAKER : AVD_RIVAL_NONE;
}

static avd_header conclude(const search *s) {
    const proposal *best = &s->best, *second = &s->second;
    avd_header header = {s->headings.row, best->reading, second->reading, .fit = best->fit};
    if (second->score == best->score) {
        header.rivalry = AVD_RIVAL_EQUAL;
    } else if (second->fit.grade > AVD_GRADE_WRONG && second->clarity >= GRID &&
               best->clarity != PLAIN_GEOMETRY && !s->wishes->expected.projected) {
        header.rivalry = AVD_RIVAL_WEAKER;
    } else {
        header.rivalry = rivalry_of_swap(s, &header.rival);
    }
    return header;
}

/* A title may name the columns too, so the search goes on until the data begins. */
bool avd_header_find(const avd_grid *grid, const avd_header_wishes *wishes, avd_header *header) {
    const bool wished = wishes->x_names || wishes->geometry_names;
    search found = {0};
    double point[2];
    for (size_t row = 0, width = 0; row < grid->rows.count && row < AVD_HEADER_SEARCH_ROWS; row++) {
        if (found.best.score && (wished || avd_fit_locate(&found.best.reading, grid, row, point))) {
            break;
        }
        const size_t count = grid->rows.items[row].count, cells = grid->rows.items[row].width;
        search next = {{grid, row, cells < AVD_MAX_COLUMNS ? cells : AVD_MAX_COLUMNS, NULL},
                       wishes,
                       .widest = count > width};
        if (!search_row(&next)) {
            header->out_of_memory = true;
            return false;
        }
        if (next.best.score >= found.best.score || (next.widest && next.best.named)) {
            found = next;
        }
        width = count > width ? count : width;
    }
    if (found.best.score) {
        *header = conclude(&found);
    }
    return found.best.score;
}
