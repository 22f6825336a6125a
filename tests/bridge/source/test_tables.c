/* Delimited text as people save it: each form reads like its clean twin, or names the cause. */
#include "read_table.h"

#define CLEAN "name,lon,lat,size\nZoë,4.895,52.375,1200.5\nCas,5.121,52.125,800\n"
#define CLEAN_ROWS "1 Zoë 4.895 52.375 1200.5|2 Cas 5.121 52.125 800|"

static void every_spelling_reads_like_the_clean_table(void **state) {
    (void)state;
    static const char *const FORMS[] = {
        CLEAN,
        "\xef\xbb\xbf" CLEAN,
        "Shops by longitude, latitude\nGeometry,Point\n,,,\n" CLEAN ",,,\n \n",
        "sep=;\r\nname;lon;lat;size\r\nZo\xeb;4,895;52,375;1.200,5\r\n;;;\r\nCas;5,121;52,125;800",
        "name\tLNG\tLat\tSize\rZoë\t4.895\t52.375\t1 200.5\rCas\t5.121\t52.125\t8e2\r",
        "size|Latitude (deg)|decimalLongitude|name\n1200.5|52.375|4.895|Zoë\n800|52.125|5.121|Cas",
        ",name, store_lon, store_lat, size,\n, \"Zoë\", \"4,895\", \"52,375\", \"1,200.5\",\n"
        ",Cas , 5.121, 52.125, 800,\n"};
    for (size_t i = 0; i < AVD_COUNT_OF(FORMS); i++) {
        const reading *result = read_text(FORMS[i]);
        assert_string_equal(result->rows, CLEAN_ROWS);
        assert_string_equal(result->crs, "4326");
    }
}

static void wide_encodings_are_found_with_or_without_a_mark(void **state) {
    (void)state;
    static const char LATIN[] = "name,x,y\nZo\xeb,1,2\n";
    for (size_t form = 0; form < 6; form++) {
        size_t width = form < 4 ? 2 : 4, big = form % 2, marked = form >= 2, size = 0;
        char bytes[4 * sizeof LATIN];
        for (size_t i = marked ? 0 : 1; i < sizeof LATIN; i++) {
            uint32_t code = i ? (unsigned char)LATIN[i - 1] : 0xfeff;
            for (size_t byte = 0; byte < width; byte++) {
                bytes[size++] = (char)(code >> 8 * (big ? width - 1 - byte : byte));
            }
        }
        assert_string_equal(read_bytes(bytes, size, "")->rows, "1 Zoë 1 2 0|");
    }
}

static void a_guessed_code_page_is_announced_and_can_be_overruled(void **state) {
    (void)state;
    static const char POLISH[] = "name,x,y\n\xa3\xf3\x64\x9f,1,2\n";
    assert_mentions(read_text(POLISH)->warnings, "ENCODING");
    assert_string_equal(read_bytes(POLISH, strlen(POLISH), "ENCODING=CP1250")->rows,
                        "1 Łódź 1 2 0|");
    assert_string_equal(read_text("name,x,y\nŁódź \x80,1,2\n")->rows, "1 Łódź € 1 2 0|");
}

static void angles_may_have_minutes_seconds_and_letters(void **state) {
    (void)state;
    static const char *const SAME[] = {"4°52'30\"W;0°30'S", "-4.875°;-0° 30′", "w 4 52,5;S0.5",
                                       "4,875º W;0°30'0.0\"S", "4° 52’ 30'' W;-0.5"};
    for (size_t i = 0; i < AVD_COUNT_OF(SAME); i++) {
        assert_string_equal(read_text(CPLSPrintf("lon;lat\n%s\n", SAME[i]))->rows,
                            "1 - -4.875 -0.5 0|");
    }
    static const char *const DOUBTFUL[] = {"4° N", "-4° W", "4° O",   "4.5°30'", "4°60'",
                                           "4 52", "E 4 W", "4°30\"", "00452E",  "E"};
    for (size_t i = 0; i < AVD_COUNT_OF(DOUBTFUL); i++) {
        assert_mentions(read_text(CPLSPrintf("lon;lat\n%s;1\n", DOUBTFUL[i]))->rows,
                        "in field lon");
    }
}

static void other_columns_are_planar(void **state) {
    (void)state;
    static const char *const FORMS[] = {
        "X,Y\n1000,2\n",
        "Northing (m);Easting (m)\n2;1000\n",
        "POINT_X,POINT_Y\n1000,2\n",
        "WKT\nLINESTRING (1000 2,3 4)\n",
        "shape,the_geom\nround,SRID=1;POINT Z (1000 2 3)\n",
        "geom\n0101000020010000000000000000408F400000000000000040\n"};
    for (size_t i = 0; i < AVD_COUNT_OF(FORMS); i++) {
        const reading *result = read_text(FORMS[i]);
        assert_string_equal(result->rows, "1 - 1000 2 0|");
        assert_string_equal(result->crs, "");
    }
    static const char BARE[] = "a,1000,2\n";
    assert_string_equal(
        read_bytes(BARE, strlen(BARE), "HEADERS=NO X_POSSIBLE_NAMES=*_2 Y_POSSIBLE_NAMES=z,FIELD_3")
            ->rows,
        "1 - 1000 2 0|");
}

static void quotes_are_special_only_around_a_cell(void **state) {
    (void)state;
    assert_string_equal(
        read_text("name,x,y\n12\" Pizza,1,2\n\"De Kroon\" Zeist,3,4\n\" a,\"\"b\"\"\r\nc\",5,6\n")
            ->rows,
        "1 12\" Pizza 1 2 0|2 \"De Kroon\" Zeist 3 4 0|3  a,\"b\"\nc 5 6 0|");
}

static void a_mark_is_read_only_where_the_table_proves_its_role(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"x,y,size\n0,0,1.200\n0,1,800\n", "1 - 0 0 1.2|"},
        {"x;y;size\n0,5;0;1,200\n", "1 - 0.5 0 1.2|"},
        {"x;y;size\n0;0;1.200\n0;1;2.5\n", "1 - 0 0 1.2|"},
        {"x;y;size\n0;0;1.200\n0;1;1.000.000\n", "1 - 0 0 1200|"},
        {"x,y,size\n0.5,0,\"1,200\"\n", "'1,200' is ambiguous"},
        {"x;y;size\n0,5;0;1.200\n", "'1.200' is ambiguous"},
        {"x;y;size\n0.5;0;1.200\n0;1;800\n", "'1.200' is ambiguous"},
        {"x;y\n155.000;463.000\n", "'155.000' is ambiguous"}};
    for (size_t i = 0; i < AVD_COUNT_OF(CASES); i++) {
        assert_mentions(read_text(CASES[i][0])->rows, CASES[i][1]);
    }
}

static void a_column_is_typed_only_if_nothing_is_lost(void **state) {
    (void)state;
    assert_string_equal(read_text("x,y,zip,phone,id,serial,day,when,us,mixed,,x2 name,DAY\n"
                                  "1,2.5,01234,+3120,12345678901,1234567890123456789,2024-02-29,"
                                  "2024-02-29T10:00:00,1/2/2024,1,a,,2023-02-29\n"
                                  "2,3,20095,1,1,1,,2024-03-01,1/3/2024,n/a,b,,\n")
                            ->fields,
                        "x:Integer y:Real zip:String phone:String id:Integer64 serial:String "
                        "day:Date when:DateTime us:String mixed:String field_11:String "
                        "x2 name:String DAY_13:String ");
    assert_string_equal(
        read_text("x;y;sales;phone\n1;2;1 200,5;612 345 678\n2;3;45 000;612 345 679\n")->fields,
        "x:Integer y:Integer sales:Real phone:String ");
    assert_string_equal(read_text("name,WKT\n")->fields, "name:String ");
}

static void a_row_of_totals_is_no_site_but_a_shop_called_total_is(void **state) {
    (void)state;
    const reading *result = read_text("name,x,y\na,1,2\nb,3,4\nTotal,4,6\n");
    assert_string_equal(result->rows, "1 a 1 2 0|2 b 3 4 0|");
    assert_mentions(result->warnings, "totals");
    assert_mentions(read_text("name,x,y\na,1,2\nb,3,4\nTotal,2,6\n")->rows, "3 Total 2 6");
}

static void errors_name_the_cause(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"", "is empty"},
        {"PK\3\4", "a workbook or an archive"},
        {"Shops\nname;street;town\n", "It has: name, street, town"},
        {"lon,lat,longitude\n1,2,3\n", "or in 'longitude' and 'lat'"},
        {"name,x,y\n\"a,1,2\nb,3,4\n\"c\",5,6\n", "line 2: a quoted cell is not closed"},
        {"name,x,y\n\"a\nb\",1,2\n\nc,4,895,52,37\n", "FID 2 (line 5): the row has 5 cells"},
        {"x,y\n1,\n", "in field y, the value is empty"},
        {"x,y\n1e999,1\n", "not a finite number"},
        {"lon,lat\n35.7,139.7\n", "swapped"},
        {"lon,lat\n155000,463000\n", "-s_srs"},
        {"wkt\nPOINT (1 2)\nPOINT (1 2) x\n", "FID 2 (line 3): in field wkt"},
        {"x,y,size\n1,2,12 m2\n", "field size: '12 m2' is not a number"}};
    for (size_t i = 0; i < AVD_COUNT_OF(CASES); i++) {
        assert_mentions(read_text(CASES[i][0])->rows, CASES[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_reads_like_the_clean_table),
        cmocka_unit_test(wide_encodings_are_found_with_or_without_a_mark),
        cmocka_unit_test(a_guessed_code_page_is_announced_and_can_be_overruled),
        cmocka_unit_test(angles_may_have_minutes_seconds_and_letters),
        cmocka_unit_test(other_columns_are_planar),
        cmocka_unit_test(quotes_are_special_only_around_a_cell),
        cmocka_unit_test(a_mark_is_read_only_where_the_table_proves_its_role),
        cmocka_unit_test(a_column_is_typed_only_if_nothing_is_lost),
        cmocka_unit_test(a_row_of_totals_is_no_site_but_a_shop_called_total_is),
        cmocka_unit_test(errors_name_the_cause),
    };
    GDALAllRegister();
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    GDALDestroy();
    return failed;
}
