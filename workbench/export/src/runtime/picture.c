/* ---- Objects and trees ---- */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define YYMAXDEPTH 100000000

enum Type { UNSET, NUMBER, TRUTH, TEXT, OBJECT, GROUP };

/* `index` holds a truth, an object or the node of a group. */
typedef struct { enum Type type; int index; double number; const char *text; } Value;

/* `order` counts the objects that were read before this one, and is -1 while it is unread. */
typedef struct { const char *kind; char id[12]; double x, y, w, h; int order; } Object;

/* A leaf has the rule 0. A node with no symbol is a part of its parent's rule, and is not shown. */
typedef struct {
    const char *symbol;
    int rule, first_child, child_count, first, last;
    double left, top, right, bottom;
    Value attributes[ATTRIBUTES];
} Node;

static Object *objects;
static Node *nodes;
static int *children;
static int object_count, node_count, child_count, root;

static void *resized(void *block, size_t count, size_t size) {
    block = realloc(block, (count + 1) * size);
    if (!block) {
        fputs("error: there is not enough memory\n", stderr);
        exit(2);
    }
    return block;
}

/* Makes room for one more item in a list, which doubles whenever its length is a power of two. */
static void *grown(void *list, int count, size_t size) {
    return count & (count - 1) ? list : resized(list, 2 * (size_t)count, size);
}

static int add_leaf(const char *symbol, int o) {
    Object *it = &objects[o];
    nodes = grown(nodes, node_count, sizeof *nodes);
    nodes[node_count] = (Node){.symbol = symbol, .first = o, .last = o,
        .left = it->x, .top = it->y, .right = it->x + it->w, .bottom = it->y + it->h};
    return node_count++;
}

static int add_node(const char *symbol, int rule, int count, const int *parts) {
    Node node = {.symbol = symbol, .rule = rule, .first_child = child_count, .child_count = count,
        .first = nodes[parts[0]].first, .last = nodes[parts[count - 1]].last,
        .left = HUGE_VAL, .top = HUGE_VAL, .right = -HUGE_VAL, .bottom = -HUGE_VAL};
    for (int i = 0; i < count; i++) {
        Node *part = &nodes[parts[i]];
        if (part->left < node.left) node.left = part->left;
        if (part->top < node.top) node.top = part->top;
        if (part->right > node.right) node.right = part->right;
        if (part->bottom > node.bottom) node.bottom = part->bottom;
        children = grown(children, child_count, sizeof *children);
        children[child_count++] = parts[i];
    }
    nodes = grown(nodes, node_count, sizeof *nodes);
    nodes[node_count] = node;
    return node_count++;
}
