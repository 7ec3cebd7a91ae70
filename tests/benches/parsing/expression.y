/* The yardstick: a bison parser for expression.vgram that allocates a node for each rule and each token. */
%{
#include <stdio.h>
#include <stdlib.h>

struct node {
    int rule, count;
    struct node *children[];
};

static char *cursor;
static struct node *root;

static struct node *make(int rule, int count, struct node *a, struct node *b, struct node *c) {
    struct node *node = malloc(sizeof *node + count * sizeof *node->children), *all[] = {a, b, c};
    node->rule = rule;
    node->count = count;
    for (int index = 0; index < count; index++) node->children[index] = all[index];
    return node;
}

static int yylex(void);
static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
%}
%define api.value.type {struct node *}
%token NUMBER
%%
top: sum { root = $1; };
sum: sum '+' product { $$ = make(1, 3, $1, $2, $3); } | product { $$ = make(2, 1, $1, 0, 0); };
product: product '*' factor { $$ = make(3, 3, $1, $2, $3); } | factor { $$ = make(4, 1, $1, 0, 0); };
factor: '(' sum ')' { $$ = make(5, 3, $1, $2, $3); } | NUMBER { $$ = make(6, 1, $1, 0, 0); };
%%
static int yylex(void) {
    while (*cursor == ' ' || *cursor == '\n') cursor++;
    if (!*cursor) return YYEOF;
    yylval = make(0, 0, 0, 0, 0);
    if (*cursor < '0' || *cursor > '9') return *cursor++;
    while (*cursor >= '0' && *cursor <= '9') cursor++;
    return NUMBER;
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    if (!file) return 2;
    fseek(file, 0, SEEK_END);
    long size = ftell(file);
    rewind(file);
    cursor = calloc(size + 1, 1);
    if (fread(cursor, 1, size, file) != (size_t)size) return 2;
    return yyparse() || !root;
}
