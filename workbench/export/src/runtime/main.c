/* ---- Reading the picture ---- */

#define TERMINALS ((int)(sizeof terminals / sizeof *terminals))
#define MAX_INDENT 32

/* A picture can offer a choice where the grammar has none: of the first object, of several that a link leads to,
 * and of the terminals that an object matches. Each step keeps its choices, and a failed parse is run again with the
 * next one. */
typedef struct { int object, token; } Choice;
typedef struct { Choice *choices; int count, taken; } Step;

static Step *steps;
static int read_count, known_steps;

static void offer(Step *step, int o, int link) {
    for (int t = 0; t < TERMINALS && objects[o].order < 0; t++) {
        if (!terminals[t].fits(o)) continue;
        step->choices = grown(step->choices, step->count, sizeof *step->choices);
        step->choices[step->count++] = (Choice){o, terminals[t].tokens[link]};
    }
}

static int yylex(void) {
    if (read_count == object_count) return 0;
    Step *step = &steps[read_count];
    if (read_count == known_steps) {
        step->count = step->taken = 0;
        for (int o = 0; o < object_count && read_count == 0; o++) offer(step, o, 0);
        for (int link = 0; link < 2 && read_count > 0; link++) {
            if (!position[link]) continue;
            int last = step[-1].choices[step[-1].taken].object;
            for (const int *o = neighbours(position[link], last); *o >= 0; o++) offer(step, *o, link);
        }
        if (!step->count) return NOTHING;
        known_steps++;
    }
    Choice choice = step->choices[step->taken];
    objects[choice.object].order = read_count++;
    yylval = choice.object;
    return choice.token;
}

static int parse(void) {
    steps = memset(resized(NULL, object_count, sizeof *steps), 0, object_count * sizeof *steps);
    for (int status; (status = yyparse());) {
        if (status == 2) {
            fputs("error: the tree is too deep\n", stderr);
            exit(2);
        }
        for (int i = 0; i < read_count; i++) objects[steps[i].choices[steps[i].taken].object].order = -1;
        known_steps = read_count;
        while (known_steps && ++steps[known_steps - 1].taken == steps[known_steps - 1].count) known_steps--;
        if (!known_steps) return 0;
        read_count = node_count = child_count = 0;
    }
    return 1;
}

static int is_blank(char byte) { return byte == ' ' || byte == '\t' || byte == '\r'; }

/* The numbers are taken from the end of the line, so a kind may hold blanks. */
static int read_object(char *line, char *end, Object *it) {
    double *sides[] = {&it->h, &it->w, &it->y, &it->x};
    for (int i = 0; i < 4; i++) {
        char *start = end;
        while (start > line && !is_blank(start[-1])) start--;
        Value side = num_of(text(start));
        if (side.type == UNSET) return 0;
        *sides[i] = side.number;
        for (end = start; end > line && is_blank(end[-1]);) *--end = 0;
    }
    it->kind = line;
    return end > line && it->w >= 0 && it->h >= 0 && isfinite(it->x + it->w) && isfinite(it->y + it->h);
}

static void read_picture(void) {
    int id = 0;
    for (int number = 1, byte = 0; byte != EOF; number++) {
        char *line = resized(NULL, 0, 1);
        int length = 0;
        while ((byte = getchar()) != EOF && byte != '\n') {
            if (!length && is_blank(byte)) continue;
            line = grown(line, length, 1);
            line[length++] = byte;
            if (number == 1 && length == 3 && !memcmp(line, "\357\273\277", 3)) length = 0;
        }
        while (length && is_blank(line[length - 1])) length--;
        line[length] = 0;
        if (!length) continue;
        objects = grown(objects, object_count, sizeof *objects);
        Object *it = &objects[object_count];
        if ((int)strlen(line) != length || !read_object(line, line + length, it)) {
            fprintf(stderr, "error: line %d: expected `kind x y w h`, with finite numbers and no negative size\n", number);
            exit(2);
        }
        snprintf(it->id, sizeof it->id, "%d", ++id);
        it->order = -1;
        if (!is_ignored(object_count)) object_count++;
    }
    if (ferror(stdin)) {
        fputs("error: the input cannot be read\n", stderr);
        exit(2);
    }
}

/* ---- Printing the tree, as `vgram parse` does ---- */

/* A control character would be a command to a terminal. */
static void print_text(const char *text, int is_quoted) {
    for (const unsigned char *byte = (const unsigned char *)text; *byte; byte++) {
        if (*byte == '\t') fputs("\\t", stdout);
        else if (*byte < ' ' || *byte == 0x7F) printf("\\u{%x}", *byte);
        else if (*byte == 0xC2 && byte[1] >= 0x80 && byte[1] < 0xA0) printf("\\u{%x}", *++byte);
        else if (is_quoted && (*byte == '"' || *byte == '\\')) printf("\\%c", *byte);
        else putchar(*byte);
    }
}

static void print_node(const Node *node, int depth) {
    const Object *leaf = &objects[node->first];
    printf("%*s", 2 + 2 * (depth < MAX_INDENT ? depth : MAX_INDENT), "");
    if (depth > MAX_INDENT) printf("[%d] ", depth);
    if (node->rule || strcmp(node->symbol, leaf->kind)) {
        print_text(node->symbol, 0);
        putchar(' ');
    }
    if (node->rule) {
        printf("(rule %d)\n", node->rule);
    } else {
        putchar('"');
        print_text(leaf->kind, 1);
        printf("\" (id %s)\n", leaf->id);
    }
}

/* A tree can be as deep as the picture is large, so this does not recurse. */
static void print_tree(void) {
    typedef struct { int node, depth; } Visit;
    Visit *pending = resized(NULL, node_count, sizeof *pending);
    int count = 0;
    for (pending[count++] = (Visit){root, 0}; count;) {
        Visit visit = pending[--count];
        const Node *node = &nodes[visit.node];
        if (node->symbol) print_node(node, visit.depth++);
        for (int i = node->child_count; i--;) pending[count++] = (Visit){children[node->first_child + i], visit.depth};
    }
    free(pending);
}

int main(void) {
    read_picture();
    if (!parse()) {
        puts("rejected");
        return 1;
    }
    print_tree();
    return 0;
}
