/* ---- Values. A computation on an unset value, or on one of the wrong type, is unset. ---- */

#ifdef __GNUC__
#define HELPER static inline __attribute__((unused))
#else
#define HELPER static inline
#endif

enum Field { ID, KIND, X, Y, W, H, LEFT, RIGHT, TOP, BOTTOM, CX, CY };

HELPER Value unset(void) { return (Value){.type = UNSET}; }
HELPER Value number(double it) { return (Value){.type = NUMBER, .number = it}; }
HELPER Value truth(int it) { return (Value){.type = TRUTH, .index = !!it}; }
HELPER Value text(const char *it) { return (Value){.type = TEXT, .text = it}; }
HELPER Value object(int o) { return (Value){.type = OBJECT, .index = o}; }
HELPER Value group(int n) { return (Value){.type = GROUP, .index = n}; }

HELPER int is_true(Value it) { return it.type == TRUTH && it.index; }
HELPER int is_false(Value it) { return it.type == TRUTH && !it.index; }
HELPER int is_cost(Value it) { return it.type == NUMBER && isfinite(it.number); }
HELPER int are(enum Type type, Value a, Value b) { return a.type == type && b.type == type; }

HELPER Value element(int n, int place) {
    int child = children[nodes[n].first_child + place];
    return nodes[child].rule ? group(child) : object(nodes[child].first);
}

HELPER Value attribute(Value it, int slot) { return it.type == GROUP ? nodes[it.index].attributes[slot] : unset(); }

HELPER Value end_of(Value it, int is_last) {
    if (it.type == GROUP) return object(is_last ? nodes[it.index].last : nodes[it.index].first);
    return it.type == OBJECT ? it : unset();
}

HELPER Value field(Value it, enum Field name) {
    double x, y, w, h, right, bottom;
    if (it.type == OBJECT) {
        Object *o = &objects[it.index];
        if (name < X) return text(name == ID ? o->id : o->kind);
        x = o->x, y = o->y, w = o->w, h = o->h, right = x + w, bottom = y + h;
    } else if (it.type == GROUP && name >= X) {
        Node *n = &nodes[it.index];
        x = n->left, y = n->top, right = n->right, bottom = n->bottom, w = right - x, h = bottom - y;
    } else {
        return unset();
    }
    switch (name) {
    case X: case LEFT: return number(x);
    case Y: case TOP: return number(y);
    case W: return number(w);
    case H: return number(h);
    case RIGHT: return number(right);
    case BOTTOM: return number(bottom);
    case CX: return number(x + w / 2);
    default: return number(y + h / 2);
    }
}

/* A group's objects were read one after another. */
HELPER int is_outside(Value whole, int o) {
    if (whole.type == OBJECT) return o != whole.index;
    int order = objects[o].order;
    return order < objects[nodes[whole.index].first].order || order > objects[nodes[whole.index].last].order;
}

HELPER Value negation(Value a) { return a.type == TRUTH ? truth(!a.index) : unset(); }
HELPER Value opposite(Value a) { return a.type == NUMBER ? number(-a.number) : unset(); }
HELPER Value minus(Value a, Value b) { return are(NUMBER, a, b) ? number(a.number - b.number) : unset(); }
HELPER Value times(Value a, Value b) { return are(NUMBER, a, b) ? number(a.number * b.number) : unset(); }
HELPER Value over(Value a, Value b) { return are(NUMBER, a, b) ? number(a.number / b.number) : unset(); }

/* A joined string lasts until the program ends. */
HELPER Value plus(Value a, Value b) {
    if (!are(TEXT, a, b)) return are(NUMBER, a, b) ? number(a.number + b.number) : unset();
    return text(strcat(strcpy(resized(NULL, strlen(a.text) + strlen(b.text), 1), a.text), b.text));
}

HELPER Value modulo(Value a, Value b) {
    if (!are(NUMBER, a, b)) return unset();
    double rest = fmod(a.number, b.number);
    return number(rest != 0 && (rest < 0) != (b.number < 0) ? rest + b.number : rest + 0.0);
}

HELPER Value equal(Value a, Value b) {
    if (a.type == UNSET || b.type == UNSET) return unset();
    if (a.type != b.type) return truth(0);
    if (a.type == NUMBER) return truth(a.number == b.number);
    if (a.type == TEXT) return truth(!strcmp(a.text, b.text));
    if (a.type != GROUP) return truth(a.index == b.index);
    return truth(nodes[a.index].first == nodes[b.index].first && nodes[a.index].last == nodes[b.index].last);
}

HELPER Value less(Value a, Value b) {
    return are(NUMBER, a, b) ? truth(a.number < b.number) : are(TEXT, a, b) ? truth(strcmp(a.text, b.text) < 0) : unset();
}

HELPER Value at_most(Value a, Value b) {
    return are(NUMBER, a, b) ? truth(a.number <= b.number) : are(TEXT, a, b) ? truth(strcmp(a.text, b.text) <= 0) : unset();
}

HELPER Value unequal(Value a, Value b) { return negation(equal(a, b)); }
HELPER Value more(Value a, Value b) { return less(b, a); }
HELPER Value at_least(Value a, Value b) { return at_most(b, a); }

HELPER Value chosen(Value is_first, Value a, Value b) {
    if (is_first.type == UNSET) return unset();
    return is_first.index || (a.type == NUMBER && isnan(a.number)) ? a : b;
}

HELPER Value least(Value a, Value b) { return chosen(at_most(a, b), a, b); }
HELPER Value greatest(Value a, Value b) { return chosen(at_least(a, b), a, b); }

HELPER Value abs_of(Value a) { return a.type == NUMBER ? number(fabs(a.number)) : unset(); }
HELPER Value sqrt_of(Value a) { return a.type == NUMBER ? number(sqrt(a.number)) : unset(); }
HELPER Value floor_of(Value a) { return a.type == NUMBER ? number(floor(a.number)) : unset(); }
HELPER Value ceil_of(Value a) { return a.type == NUMBER ? number(ceil(a.number) + 0.0) : unset(); }
HELPER Value otherwise(Value a, Value fallback) { return a.type != UNSET ? a : fallback; }
HELPER Value round_of(Value a) { return a.type == NUMBER ? number(round(a.number) + 0.0) : unset(); }
HELPER Value ln_of(Value a) { return a.type == NUMBER ? number(log(a.number)) : unset(); }
HELPER Value pow_of(Value a, Value b) { return are(NUMBER, a, b) ? number(pow(a.number, b.number)) : unset(); }

/* `strtod` alone would take hexadecimal numbers too. */
HELPER Value num_of(Value a) {
    if (a.type != TEXT) return a.type == NUMBER ? a : unset();
    char *end;
    double value = strtod(a.text, &end);
    int is_whole = end != a.text && !end[strspn(end, " \t")] && !strpbrk(a.text, "xX");
    return is_whole && isfinite(value) ? number(value) : unset();
}

HELPER Value len_of(Value a) {
    if (a.type != TEXT) return unset();
    int characters = 0;
    for (const char *byte = a.text; *byte; byte++) characters += (*byte & 0xC0) != 0x80;
    return number(characters);
}

HELPER Value is_among(Value sought, int count, const Value *items) {
    for (int i = 0; i < count; i++)
        if (is_true(equal(sought, items[i]))) return truth(1);
    return sought.type == UNSET ? unset() : truth(0);
}

HELPER Value matches(int (*fits)(const char *), Value a) { return a.type == TEXT ? truth(fits(a.text)) : unset(); }

HELPER Value is_terminal(int (*fits)(int), Value a) {
    return a.type == UNSET ? a : truth(a.type == OBJECT && fits(a.index));
}

/* A row has the next state for each class of bytes, and then whether the text may end there. */
HELPER int run_automaton(const int *classes, const int *rows, int width, const char *text) {
    int state = 0;
    while (*text) state = rows[state * width + classes[(unsigned char)*text++]];
    return rows[state * width + width - 1];
}
