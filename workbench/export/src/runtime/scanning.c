/* ---- Relations ---- */

typedef Value (*Binary)(int, Value, Value);

/* `found` holds one nearest object for each object: -1 if it has none, and -2 if that is not known yet. */
typedef struct { Binary condition; const Binary *keys; int is_unread; int *found; } Nearest;

/* `found` holds the neighbours of each object once they are known, as a list that ends in -1. */
typedef struct { Binary relation; int is_inverted, is_unread; int **found; } Link;

typedef struct { int tokens[2]; int (*fits)(int); } Terminal;

/* The links that lead to the next object, which each terminal's action sets. The second is a line break. */
static Link *position[2];

static void look(Link *along, Link *after_break) { position[0] = along, position[1] = after_break; }

static int yylex(void);
static void yyerror(const char *message) { (void)message; }

HELPER Value related(int holds, int has_unset) { return !holds && has_unset ? unset() : truth(holds); }

HELPER int is_candidate(Nearest *nearest, int from, int to) {
    if (to == from || (nearest->is_unread && objects[to].order >= 0)) return 0;
    if (!is_true(nearest->condition(0, object(from), object(to)))) return 0;
    for (const Binary *key = nearest->keys; *key; key++) {
        Value value = (*key)(0, object(from), object(to));
        if (value.type == NUMBER ? isnan(value.number) : value.type != TEXT && value.type != TRUTH) return 0;
    }
    return 1;
}

/* Numbers come before strings, and strings before truths. */
HELPER int compare_keys(Nearest *nearest, int from, int one, int other) {
    for (const Binary *key = nearest->keys; *key; key++) {
        Value a = (*key)(0, object(from), object(one)), b = (*key)(0, object(from), object(other));
        int order = a.type != b.type ? (a.type == NUMBER || b.type == TRUTH ? -1 : 1)
            : a.type == TRUTH ? a.index - b.index : is_true(less(b, a)) - is_true(less(a, b));
        if (order) return order;
    }
    return 0;
}

HELPER Value is_nearest(Nearest *nearest, Value a, Value b) {
    if (!are(OBJECT, a, b)) return related(0, a.type == UNSET || b.type == UNSET);
    if (!is_candidate(nearest, a.index, b.index)) return truth(0);
    if (!nearest->found) {
        nearest->found = resized(NULL, object_count, sizeof(int));
        for (int o = 0; o < object_count; o++) nearest->found[o] = -2;
    }
    /* What is unread changes, so there the last answer is only a first guess. */
    int *best = &nearest->found[a.index];
    if (nearest->is_unread && *best >= 0 && objects[*best].order < 0 && compare_keys(nearest, a.index, *best, b.index) < 0)
        return truth(0);
    if (*best == -2 || nearest->is_unread) {
        *best = b.index;
        for (int o = 0; o < object_count; o++)
            if (is_candidate(nearest, a.index, o) && compare_keys(nearest, a.index, o, *best) < 0) *best = o;
    }
    return truth(!compare_keys(nearest, a.index, b.index, *best));
}

HELPER const int *neighbours(Link *link, int from) {
    if (!link->found) {
        link->found = resized(NULL, object_count, sizeof(int *));
        for (int o = 0; o < object_count; o++) link->found[o] = NULL;
    }
    if (link->found[from] && !link->is_unread) return link->found[from];
    int *list = link->found[from], count = 0;
    for (int o = 0; o <= object_count; o++) {
        Value a = object(link->is_inverted ? o : from), b = object(link->is_inverted ? from : o);
        if (o < object_count && !is_true(link->relation(0, a, b))) continue;
        list = grown(list, count, sizeof *list);
        list[count++] = o < object_count ? o : -1;
    }
    return link->found[from] = list;
}

HELPER Value count_neighbours(Link *link, Value from) {
    if (from.type != OBJECT) return unset();
    int count = 0;
    for (const int *o = neighbours(link, from.index); *o >= 0; o++) count++;
    return number(count);
}
