/* Finding the coordinates of a table: each published form gives its place, or names the doubt. */
#include "read_table.h"

#define CHICAGO "1 - -87.625 41.875 0|"
#define SAO_PAULO "1 - -46.625 -23.5 0|"
#define BERLIN "1 - 13.375 52.5 0|"
#define MADRID "1 - 440291 4474255 0|"

typedef struct example {
    const char *table;
    const char *outcome; /* the rows, or part of the error */
    const char *options, *warning;
} example;

static bool holds(const example *e, const char *crs) {
    const reading *got = read_bytes(e->table, strlen(e->table), e->options ? e->options : "");
    const bool ok = (crs ? !strcmp(got->rows, e->outcome) && !strcmp(got->crs, crs)
                         : strstr(got->rows, e->outcome) != NULL) &&
                    (e->warning ? strstr(got->warnings, e->warning) != NULL : !*got->warnings);
    if (!ok) {
        print_error("%s\ngave %s [%s] %s\n", e->table, got->rows, got->crs, got->warnings);
    }
    return ok;
}

static void check_all(const example *examples, size_t count, const char *crs) {
    int failures = 0;
    for (size_t i = 0; i < count; i++) {
        failures += !holds(&examples[i], crs);
    }
    assert_int_equal(failures, 0);
}

/* The tables give these rows in the CRS with this code; or with NULL, an error. */
#define CHECK(crs, ...)                                                                            \
    check_all((const example[]){__VA_ARGS__}, AVD_COUNT_OF(((const example[]){__VA_ARGS__})), crs)
#define TABLE(text, ...)                                                                           \
    { .table = (text), .outcome = __VA_ARGS__ }

static void check_headers(const char *const *headers, const char *row, const char *rows,
                          const char *crs) {
    int failures = 0;
    for (; *headers; headers++) {
        char text[200];
        snprintf(text, sizeof text, "%s\n%s\n", *headers, row);
        failures += !holds(&(example)TABLE(text, rows), crs);
    }
    assert_int_equal(failures, 0);
}

static void degrees_are_found_in_many_languages_and_spellings(void **state) {
    (void)state;
    static const char *const HEADERS[] = {"Lattitude;Longtitude",
                                          "latitute;longitute",
                                          "Latitiude;Logitude",
                                          "Lantitude;Langitude",
                                          "LATITUD;LONGITUD",
                                          "latitudine;longitudine",
                                          "Breitengrad;Längengrad",
                                          "Breite;Laenge",
                                          "geogr. Breite;geogr. Länge",
                                          "GEOBREITE;GEOLAENGE",
                                          "breedtegraad;lengtegraad",
                                          "Breddegrad;Længdegrad",
                                          "Szerokość geograficzna;Długość geograficzna",
                                          "Zeměpisná šířka;Zeměpisná délka",
                                          "Szélesség;Hosszúság",
                                          "Leveysaste;Pituusaste",
                                          "Enlem;Boylam",
                                          "Широта;Долгота",
                                          "Γεωγραφικό πλάτος;Γεωγραφικό μήκος",
                                          "stop_lat;stop_lon",
                                          "salon_lat;salon_lon",
                                          "London Lat;London Long",
                                          "LAT_DD;LONG_DD",
                                          "latWGS84;lonWGS84",
                                          "GPSLAT;GPSLONG",
                                          "INTPTLAT;INTPTLONG",
                                          "ylat;xlong",
                                          "Latitude (Y);Longitude (X)",
                                          "geo.lat;geo.lng",
                                          "LAT83;LONG83",
                                          "Lat (°N);Long (°E)",
                                          "Y (WGS84);X (WGS84)",
                                          "latitude_deg;longitude_deg",
                                          "Lat_School;Long_School",
                                          "Store Latitude;Longitude",
                                          "LAT_GDA94;LNG_GDA94",
                                          "Latitude (N/S);Longitude (E/W)",
                                          "lat_s;lon_s",
                                          "PRIM_LAT_DEC;PRIM_LONG_DEC",
                                          NULL};
    check_headers(HEADERS, "52.5;13.375", BERLIN, "4326");
}

static void planar_columns_may_have_prefixes_and_suffixes(void **state) {
    (void)state;
    static const char *const HEADERS[] = {"X_UTM;Y_UTM",
                                          "UTMX;UTMY",
                                          "UTM_E;UTM_N",
                                          "COORDENADA-X;COORDENADA-Y",
                                          "xcoor;ycoor",
                                          "X Coordinate (State Plane);Y Coordinate (State Plane)",
                                          "x_l93;y_l93",
                                          "X_RD;Y_RD",
                                          "Rechtswert;Hochwert",
                                          "Ost;Nord",
                                          "E_LV95;N_LV95",
                                          "GridEasting;GridNorthing",
                                          "OSEAST1M;OSNRTH1M",
                                          "centroid_x;centroid_y",
                                          "X_ETRS89;Y_ETRS89",
                                          "Este;Norte",
                                          "x-coördinaat;y-coördinaat",
                                          "XKOORD;YKOORD",
                                          NULL};
    check_headers(HEADERS, "440291;4474255", MADRID, "");
}

static void a_name_counts_only_if_its_values_bear_it_out(void **state) {
    (void)state;
    CHECK("4326", TABLE("Long Term Beds,Latitude,Longtitude\n12,41.875,-87.625", CHICAGO),
          TABLE("Long Stay Rate,Site Lat,Site Lng\n12.5,41.875,-87.625", CHICAGO),
          TABLE("Long_Name,School_Latitude,School_Longitude\nAlder,41.875,-87.625", CHICAGO),
          TABLE("route_long_name,stop_lat,stop_lon\n7,41.875,-87.625", CHICAGO),
          TABLE("Longitud,Latitude,Longitude\n120.5,41.875,-87.625", CHICAGO,
                .warning = "'Longitud'"),
          TABLE("lat,lon,minutes\n52,13,30", "1 - 13 52 0|"),
          TABLE("Länge,Breite,lat,lon\n12.5,3.5,41.875,-87.625", CHICAGO),
          TABLE("x,y,Breitengrad,Längengrad\nyes,no,52.5,13.375", BERLIN),
          TABLE("X,Y,site_lat,site_lon\n-87.625,41.875,41.875,-87.625", CHICAGO),
          TABLE("lat,lon,gps_lat,gps_lon\n,,41.875,-87.625", CHICAGO),
          TABLE("lat,lon,latitude,longitude\n41.875,-87.625,41.875,-87.625", CHICAGO));
    CHECK(NULL, TABLE("Long Term Beds,Latitude\n12,41.875", "no coordinate columns"),
          TABLE("How long,Latitude\n12,41.875", "no coordinate columns"),
          TABLE("Longevity,Latency\n12.5,41.875", "no coordinate columns"),
          TABLE("Länge (m),Breite (m)\n12.5,8.5", "no coordinate columns"),
          TABLE("lat (rad),lon (rad)\n0.5,0.25", "no coordinate columns"),
          TABLE("Länge,Breite\n120,80", "no coordinate columns"),
          TABLE("North Sales,East Sales\n120,80", "no coordinate columns"));
}

static void a_row_of_data_is_never_the_header(void **state) {
    (void)state;
    CHECK("4326",
          TABLE("id,Long_Name,High,Bus,S_Latitude,S_Longitude\n1,a,Y,X7,41.875,-87.625", CHICAGO),
          TABLE("Shops by latitude, longitude\nid,lat,lon\n1,41.875,-87.625", CHICAGO));
    CHECK(
        NULL, TABLE("id,a,b\n1,X,Y\n2,3,4\n3,5,6", "no coordinate columns"),
        TABLE("id,a,b,c,d\n1,Long Beach,Lat Krabang,1.5,2.5\n2,Ely,Rye,3.5,4.5", "no coordinate"));
}

static void the_hemisphere_may_be_in_the_header_or_in_a_column(void **state) {
    (void)state;
    static const char *const HEADERS[] = {
        "Latitude (°S);Longitude (°W)",       "lat_s;lon_w",
        "South Latitude;West Longitude",      "Latitud Sur;Longitud Oeste",
        "Latitude Sul;Longitude Oeste",       "LatS;LonW",
        "Latitude [deg S];Longitude [deg W]", "südliche Breite;westliche Länge",
        "Latitud (S);Longitud (O)",           "Latitude sud;Longitude ouest",
        "degrees_south;degrees_west",         NULL};
    check_headers(HEADERS, "23.5;46.625", SAO_PAULO, "4326");
    check_headers(HEADERS, "-23.5;-46.625", SAO_PAULO, "4326");
    CHECK("4326", TABLE("lat,NS,lon,EW\n23.5,S,46.625,W", SAO_PAULO),
          TABLE("lat,lon,lat_hem,lon_hem\n23.5,46.625,South,West", SAO_PAULO),
          TABLE("lat,lon,N/S,E/W\n23.5,46.625,s,w", SAO_PAULO),
          TABLE("lat,dir,lon,dir\n23.5,S,46.625,W", SAO_PAULO),
          TABLE("GPSLatitudeRef,GPSLatitude,GPSLongitudeRef,GPSLongitude\nS,23.5,W,46.625",
                SAO_PAULO),
          TABLE("lat,lon,a,b\n23.5,46.625,S,W", SAO_PAULO),
          TABLE("lat,lon,Hemisphere\n23.5,46.625,SW", SAO_PAULO),
          TABLE("lat,lon,region\n52.5,13.375,West", BERLIN),
          TABLE("Breite,Länge\n52°30'N,13°22'30\"O", BERLIN),
          TABLE("lat,lon\n23.5 S,46.625 O", SAO_PAULO, .options = "LETTER_O=WEST"));
    CHECK(NULL, TABLE("lat,lon\n23.5 S,46.625 O", "LETTER_O"),
          TABLE("Latitude (S),Longitude (O)\n23.5,46.625", "LETTER_O"),
          TABLE("lat,NS,lon,EW\n-23.5,N,46.625,W", "in field NS"),
          TABLE("lat,lon (W)\n52,1.5\n52,2.5\n52,-0.5", "either hemisphere"));
}

static void an_angle_may_fill_several_columns(void **state) {
    (void)state;
    CHECK("4326",
          TABLE("lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\n52,30,0,13,22,30", BERLIN),
          TABLE("LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n41,52,30,N,87,37,30,W", CHICAGO),
          TABLE("lat_deg,lat_min,lon_deg,lon_min\n-23,30,-46,37.5", SAO_PAULO),
          TABLE("Latitude,,,Longitude,,\n41,52,30,-87,37,30", CHICAGO),
          TABLE("latd,latm,lats,latNS,longd,longm,longs,longEW\n41,52,30,N,87,37,30,W", CHICAGO),
          TABLE("lon_sec,lon_min,lon_deg,lat_sec,lat_min,lat_deg\n30,22,13,0,30,52", BERLIN),
          TABLE("LonS,LonM,LonD,LatS,LatM,LatD\n30,22,13,0,30,52", BERLIN),
          TABLE("Lat,Min,Sec,Long,Min,Sec\n52,30,0,13,22,30", BERLIN),
          TABLE("Lat °;Lat ';Lat \";Lon °;Lon ';Lon \"\n52;30;0;13;22;30,0", BERLIN),
          TABLE("Breite Grad,Breite Minuten,Länge Grad,Länge Minuten\n52,30,13,22.5", BERLIN),
          TABLE("lat_d,lat_m,lon_d,lon_m,lat_dd,lon_dd\n52,30,13,22.5,52.5,13.375", BERLIN),
          TABLE("lat_d,lat_m,lon_d,lon_m\n-0,30,-0,15", "1 - -0.25 -0.5 0|"));
    CHECK(NULL, TABLE("lat_deg,lat_min,lon_deg,lon_min\n52,75,13,22", "minutes and seconds"));
}

static void one_column_may_hold_a_pair_or_a_geometry(void **state) {
    (void)state;
    CHECK("4326", TABLE("id;Location (lat, lon)\n1;(41.875, -87.625)", CHICAGO),
          TABLE("id;lnglat\n1;[-87.625,41.875]", CHICAGO),
          TABLE("id;Lat/Long\n1;41,875 -87,625", CHICAGO),
          TABLE("id;geo_point_2d\n1;41.875, -87.625", CHICAGO),
          TABLE("id;Coordinates\n1;41°52'30\"N 87°37'30\"W", CHICAGO),
          TABLE("id;Place\n1;1 Main St (34.5, -118.25)", "1 - -118.25 34.5 0|"),
          TABLE("id;GPS\n1;41.875,-87.625", CHICAGO, .options = "PAIR_ORDER=YX"),
          TABLE("lat;lon;Location\n41.875;-87.625;(41.875, -87.625)", CHICAGO),
          TABLE("id;.geo\n1;{\"type\":\"Point\",\"coordinates\":[-87.625,41.875]}", CHICAGO),
          TABLE("id;json\n1;{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\","
                "\"coordinates\":[-87.625,41.875]},\"properties\":{}}",
                CHICAGO));
    CHECK(NULL, TABLE("id;GPS\n1;41.875,-87.625", "PAIR_ORDER=XY"));
}

static void a_geometry_may_state_its_crs(void **state) {
    (void)state;
    CHECK("25830", TABLE("id,geom\n1,SRID=25830;POINT(440291 4474255)", MADRID),
          TABLE("id,location\n1,srid=25830;POINT(440291 4474255)", MADRID),
          TABLE("geom\n0101000020E6640000000000008CDF1A41000000C063115141", MADRID),
          TABLE("id;geom\n1;{\"type\":\"Point\",\"coordinates\":[440291,4474255],\"crs\":{\"type\":"
                "\"name\",\"properties\":{\"name\":\"urn:ogc:def:crs:EPSG::25830\"}}}",
                MADRID),
          TABLE("id,geom\n1,SRID=23030;POINT(440291 4474255)", MADRID, .options = "EPSG:25830",
                .warning = "overrides SRID 23030"));
    CHECK(NULL,
          TABLE("id,geom\n1,SRID=4326;POINT(1 2)\n2,SRID=3857;POINT(1 2)", "line 3 has SRID 3857"));
}

static void the_crs_chooses_between_pairs(void **state) {
    (void)state;
    static const char BOTH[] = "X_UTM,Y_UTM,Longitude,Latitude\n440291,4474255,-3.75,40.5";
    CHECK("4326", TABLE(BOTH, "1 - -3.75 40.5 0|"),
          TABLE("x,y,E,N\n440291,4474255,-3.75,40.5", "1 - -3.75 40.5 0|", .options = "EPSG:4326"));
    CHECK("25830", TABLE(BOTH, MADRID, .options = "EPSG:25830"),
          TABLE("lon,lat\n440291,4474255", MADRID, .options = "EPSG:25830"),
          TABLE("x,y,utm_x,utm_y\n-3.75,40.5,440291,4474255", MADRID, .options = "EPSG:25830"),
          TABLE("x,y\n13.375,52.5", BERLIN, .options = "EPSG:25830", .warning = "degrees"));
    CHECK(NULL, TABLE("lon,lat\n-3.75,40.5", "are degrees", .options = "EPSG:25830"),
          TABLE("x,y\n-3.75,40.5", "are degrees", .options = "EPSG:25830"),
          TABLE("wkt\nPOINT (-3.75 40.5)", "are degrees", .options = "EPSG:25830"),
          TABLE("x,y\n6672000,385000", "X_POSSIBLE_NAMES=y", .options = "EPSG:3067"));
}

static void two_readings_are_both_named(void **state) {
    (void)state;
    static const char TRIPS[] = "from_lat,from_lon,to_lat,to_lon\n52.5,13.375,41.875,-87.625";
    CHECK(NULL, TABLE(TRIPS, "'from_lon' and 'from_lat'"), TABLE(TRIPS, "'to_lon' and 'to_lat'"),
          TABLE("lat1,lon1,lat2,lon2\n52.5,13.375,41.875,-87.625", "'lon2' and 'lat2'"),
          TABLE("x_min,y_min,x_max,y_max\n1,2,3,4", "'x_max' and 'y_max'"),
          TABLE("start,end\nPOINT (1 2),POINT (3 4)", "or in 'end'"));
    CHECK("4326",
          TABLE(TRIPS, CHICAGO, .options = "X_POSSIBLE_NAMES=to_lon Y_POSSIBLE_NAMES=to_lat"),
          TABLE("lat,lon,depot_lat,depot_lon\n52.5,13.375,41.875,-87.625", BERLIN,
                .warning = "not from 'depot_lon' and 'depot_lat'"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(degrees_are_found_in_many_languages_and_spellings),
        cmocka_unit_test(planar_columns_may_have_prefixes_and_suffixes),
        cmocka_unit_test(a_name_counts_only_if_its_values_bear_it_out),
        cmocka_unit_test(a_row_of_data_is_never_the_header),
        cmocka_unit_test(the_hemisphere_may_be_in_the_header_or_in_a_column),
        cmocka_unit_test(an_angle_may_fill_several_columns),
        cmocka_unit_test(one_column_may_hold_a_pair_or_a_geometry),
        cmocka_unit_test(a_geometry_may_state_its_crs),
        cmocka_unit_test(the_crs_chooses_between_pairs),
        cmocka_unit_test(two_readings_are_both_named),
    };
    GDALAllRegister();
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    GDALDestroy();
    return failed;
}
