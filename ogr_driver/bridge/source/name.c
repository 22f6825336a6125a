/* A name is cut into words, so that case, order, padding and punctuation do not matter. */
#include "bridge/source/name.h"

#include <ctype.h>
#include <string.h>

/* Bytes. Room for two words of the vocabulary in one. */
#define MAX_WORD 40

#define X 0
#define Y AVD_NAME_Y
#define PLAIN AVD_NAME_PLAIN
#define WEAK AVD_NAME_WEAK

/* Units that no column of degrees has. */
#define RADIANS "*(rad*,*[rad*,*_rad,*radians*"
#define LENGTH_UNITS "*m),*m],*_m,*_cm,*_mm,*_km"

typedef struct meaning {
    avd_family family;
    unsigned flags;
    const char *words; /* ? is a letter with an accent, and * any letters but the first */
} meaning;

/* The first match counts. */
static const meaning VOCABULARY[] = {
    {AVD_FAMILY_GEOMETRY, PLAIN, "wkt,geometry,geom,wkb,shape"},
    {AVD_FAMILY_LON_LAT, X | PLAIN, "lon,lng,long,longitude"},
    {AVD_FAMILY_LON_LAT, Y | PLAIN, "lat,latitude"},
    {AVD_FAMILY_LON_LAT, X | AVD_NAME_ROMANCE, "longitud,longitudine"},
    {AVD_FAMILY_LON_LAT, X | AVD_NAME_WEST, "westerlengte"},
    {AVD_FAMILY_LON_LAT, Y | AVD_NAME_SOUTH, "zuiderbreedte"},
    {AVD_FAMILY_LON_LAT, X | AVD_NAME_GERMANIC, "l*ngengrad*,l*ngdegrad*,lengtegra*,oosterlengte"},
    {AVD_FAMILY_LON_LAT, X,
     "longi,longit*,lon*tu*,lon*ude,lo*itud*,lang*tud*,pituusa*,pituusp*,boylam,долгота,Долгота,"
     "ДОЛГОТА"},
    {AVD_FAMILY_LON_LAT, Y,
     "lati,latt,latit*,lat*itu*,lat*ude,lantitud*,breitengrad*,breddegrad*,breedtegra*,"
     "noorderbreedte,leveysa*,leveysp*,enlem,широта,Широта,ШИРОТА"},
    {AVD_FAMILY_LON_LAT, X | WEAK | AVD_NAME_GERMANIC,
     "l?nge,laenge,lange,lengte,lengd,lengde,l?ngd,l?ngde,laengde"},
    {AVD_FAMILY_LON_LAT, X | WEAK,
     "d?ugo*,dlugo*,d?,dl,d?ug,dlug,pituus,d?lka,delka,hossz*g,μ*κος"},
    {AVD_FAMILY_LON_LAT, Y | WEAK,
     "breite,breedte,bredde,bredd,breidd,szeroko*,szer,leveys,???ka,sirka,sz?less?g,πλ*τος"},
    {AVD_FAMILY_GRID, X | PLAIN, "easting,eastings"},
    {AVD_FAMILY_GRID, Y | PLAIN, "northing,northings"},
    {AVD_FAMILY_GRID, X, "rechtswert,ostwert,abscisse,abscisa,ascissa,oseast"},
    {AVD_FAMILY_GRID, Y, "hochwert,nordwert,ordonn?e,ordonnee,ordenada,ordinata,osnrth"},
    {AVD_FAMILY_LETTER, X | PLAIN, "x,xcoord"},
    {AVD_FAMILY_LETTER, Y | PLAIN, "y,ycoord"},
    {AVD_FAMILY_LETTER, Y | AVD_NAME_BOTH, "xy"},
    {0, AVD_NAME_EAST | PLAIN, "east"},
    {0, AVD_NAME_NORTH | PLAIN, "north"},
    {0, AVD_NAME_EAST, "e,l,?,ol,eastern,ost,?st,oest,?stli*,oost,est,este,leste,it?,wsch*"},
    {0, AVD_NAME_WEST, "w,v,wl,west,western,westli*,ouest,oeste,ovest,vest,v?st,vestlig,zach*"},
    {0, AVD_NAME_NORTH, "n,nb,northern,nord,n?rdli*,nordli*,noord,norte,norr,pohjoi*,p??noc*"},
    {0, AVD_NAME_SOUTH, "z,zb,south,southern,sud,s?d,s?dli*,sur,sul,zuid,syd,sydlig,s?r,po?udn*"},
    {0, AVD_NAME_SOUTH | AVD_NAME_SECONDS, "s"},
    {0, AVD_NAME_NORTH | AVD_NAME_EAST, "ne"},
    {0, AVD_NAME_NORTH | AVD_NAME_WEST, "nw"},
    {0, AVD_NAME_SOUTH | AVD_NAME_EAST, "se"},
    {0, AVD_NAME_SOUTH | AVD_NAME_WEST, "sw"},
    {0, AVD_NAME_O, "o"},
    {0, AVD_NAME_X_SIDES | AVD_NAME_Y_SIDES, "ns,ew,we,eo,ow,neg,negativ*"},
    {0, AVD_NAME_HEMISPHERE, "hem,hemi,hemis*,emisfero,halbkugel,halfrond"},
    {0, AVD_NAME_DEGREES | PLAIN, "deg,degree,degrees,dd,wgs"},
    {0, AVD_NAME_DEGREES,
     "d,g,gr,grad,grade*,grados,gradi,graus,degr?s,degres,stopnie,aste*,geogr*,zem?pis*"},
    {0, AVD_NAME_MINUTES | PLAIN, "m"},
    {0, AVD_NAME_MINUTES, "mm,mn,min,mins,minut*,minuut*"},
    {0, AVD_NAME_SECONDS, "ss,sec,secs,sek,seg,second*,sekun*,segund*"},
    {0, PLAIN, "coord,coords,coordinate,coordinates,point,pos,gps,geo,the,decimal,ft"},
    {0, 0,
     "coor*,cor,co?rd*,koor*,loc,wsp,utm,etrs,euref,sweref,tm,lv,ch,gk,rd,bng,lambert,epsg,wert"},
};

static bool pattern_fits(const char *name, const char *pattern) {
    const char *star = NULL, *resume = NULL;
    while (*name) {
        if (*pattern == '*') {
            star = ++pattern;
            resume = name;
        } else if (*pattern != ',' &&
                   tolower((unsigned char)*pattern) == tolower((unsigned char)*name)) {
            pattern++;
            name++;
        } else if (star) {
            pattern = star;
            name = ++resume;
        } else {
            return false;
        }
    }
    pattern += strspn(pattern, "*");
    return !*pattern || *pattern == ',';
}

bool avd_name_matches(const char *name, const char *patterns) {
    for (; patterns && *patterns && *name; patterns += strspn(patterns, ", ")) {
        if (pattern_fits(name, patterns)) {
            return true;
        }
        patterns += strcspn(patterns, ",");
    }
    return false;
}

static const meaning *look_up(const char *word) {
    for (size_t i = 0; *word && i < sizeof VOCABULARY / sizeof *VOCABULARY; i++) {
        const char *words = VOCABULARY[i].words;
        for (const char *start = words; (start = strchr(start, *word)); start++) {
            if ((start == words || start[-1] == ',') && pattern_fits(word, start)) {
                return &VOCABULARY[i];
            }
        }
    }
    return NULL;
}

/* Takes the letters up to a gap or a new capital. Greek and Cyrillic stay as they are. Polish ł is
 * ³ in the wrong code page. */
static const char *take_word(const char *text, char *word) {
    size_t length = 0;
    for (bool after_small = false;; text++) {
        const unsigned char c = (unsigned char)*text;
        if (c >= 0xce && c <= 0xd1 && text[1] && length + 1 < MAX_WORD) {
            word[length++] = *text++;
            word[length++] = *text;
            continue;
        }
        const bool accented = (c >= 0xc3 && c <= 0xc5) || !strncmp(text, "\u00b3", 2);
        const bool small = c >= 'a' && c <= 'z', combining = length && c == 0xcc;
        if (!small && !accented && !combining && (after_small || c < 'A' || c > 'Z')) {
            word[length] = '\0';
            return text;
        }
        if (!combining && length < MAX_WORD) {
            word[length++] = (char)(accented ? '?' : c | ' ');
        }
        after_small = small;
        text += c >= 0x80 && text[1];
    }
}

static void add_word(avd_name *name, const char *word, const meaning *known) {
    unsigned flags = known ? known->flags : 0;
    const avd_family family = known ? known->family : AVD_FAMILY_NONE;
    if (!(flags & PLAIN) || (family && name->family && family != name->family)) {
        name->flags &= ~(unsigned)PLAIN;
    }
    if (family > name->family) {
        name->family = family;
        name->flags = (name->flags & ~(unsigned)(Y | AVD_NAME_BOTH)) | (flags & Y);
    } else if (family && family == name->family && (flags ^ name->flags) & Y) {
        name->flags = (name->flags ^ Y) | AVD_NAME_BOTH;
    }
    name->flags |= flags & ~(unsigned)(Y | PLAIN);
    for (; !known && *word; word++) {
        name->rest = 31 * name->rest + (unsigned char)*word;
    }
}

/* Two words without a gap: known ones, as in "latlng" and "UTMX", or any other with lon or lat, as
 * in "storelat". */
static bool add_compound(avd_name *name, const char *word, bool both_known) {
    char head[MAX_WORD + 1];
    const size_t length = strlen(word);
    for (size_t cut = length - 1; cut > 0 && length > 2 && length < MAX_WORD; cut--) {
        memcpy(head, word, cut);
        head[cut] = '\0';
        const meaning *first = look_up(head),
                      *second = first || !both_known ? look_up(word + cut) : NULL;
        const meaning *one = first ? first : second;
        if (both_known ? first && second && (first->family || second->family || cut > 2)
                       : one && one->family == AVD_FAMILY_LON_LAT && one->flags & PLAIN) {
            add_word(name, head, first);
            add_word(name, word + cut, second);
            name->flags = (name->flags & ~(unsigned)PLAIN) | (both_known ? 0 : WEAK);
            return true;
        }
    }
    return false;
}

static unsigned flags_of_signs(const char *text) {
    if (strstr(text, "\u00b0") || strstr(text, "\u00ba") || strstr(text, "4326")) {
        return AVD_NAME_DEGREES;
    }
    if (strchr(text, '"') || strstr(text, "''") || strstr(text, "\u2033")) {
        return AVD_NAME_SECONDS;
    }
    return strchr(text, '\'') || strstr(text, "\u2032") ? AVD_NAME_MINUTES : 0;
}

static avd_name read_words(const char *text, bool loosely) {
    avd_name name = {.flags = PLAIN | flags_of_signs(text)};
    for (char word[MAX_WORD + 1]; *text;) {
        text = take_word(text, word);
        const meaning *known = look_up(word);
        if (!*word) {
            text++;
        } else if (known || !(add_compound(&name, word, true) ||
                              (loosely && add_compound(&name, word, false)))) {
            add_word(&name, word, known);
        }
        if (!strcmp(word, "long") && isalpha((unsigned char)text[strspn(text, " _-")])) {
            name.flags |= AVD_NAME_ADJECTIVE;
        }
    }
    return name;
}

avd_name avd_name_read(const char *text) {
    if (avd_name_matches(text, "geo_point_2d,geo point")) { /* as Opendatasoft's portals have it */
        return (avd_name){AVD_FAMILY_LON_LAT, X | AVD_NAME_BOTH, 0};
    }
    avd_name name = read_words(text, false);
    if (!name.family && avd_name_matches(text, "*lat*,*lon*,*lng*")) {
        name = read_words(text, true);
    }
    if (name.family == AVD_FAMILY_LON_LAT &&
        avd_name_matches(text, name.flags & WEAK ? LENGTH_UNITS : RADIANS)) {
        return (avd_name){AVD_FAMILY_NONE, 0, 1};
    }
    /* With no other word, as in "UTM_E", "Nord" and "degrees_west", a side stands for its axis. */
    const unsigned side = name.flags & (AVD_NAME_X_SIDES | AVD_NAME_Y_SIDES);
    const bool degrees = name.flags & AVD_NAME_DEGREES;
    if (!name.family && !name.rest &&
        (side == AVD_NAME_EAST || side == AVD_NAME_NORTH ||
         (degrees && (side == AVD_NAME_WEST || side == AVD_NAME_SOUTH)))) {
        name.family = AVD_FAMILY_GRID;
        name.flags |= (side & AVD_NAME_Y_SIDES ? Y : X) | (name.flags & PLAIN ? 0 : WEAK);
    }
    name.flags &= ~((name.rest ? 0U : AVD_NAME_ADJECTIVE) | (degrees ? WEAK : 0U));
    for (; *text; text++) {
        name.rest = isdigit((unsigned char)*text) ? 31 * name.rest + (unsigned)*text : name.rest;
    }
    return name;
}

int avd_name_side(unsigned flags, int axis, int letter_o) {
    flags &= axis ? AVD_NAME_Y_SIDES : AVD_NAME_X_SIDES;
    return flags == AVD_NAME_EAST || flags == AVD_NAME_NORTH   ? 1
           : flags == AVD_NAME_WEST || flags == AVD_NAME_SOUTH ? -1
           : flags == AVD_NAME_O                               ? letter_o
                                                               : 0;
}
