/* The yardstick: a bison parser for expression_value.vgram that computes the value, and builds no tree. */
%{
#include <stdio.h>
#include <stdlib.h>

static char *cursor;

static int yylex(void);
static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
%}
%define api.value.type {double}
%token NUMBER
%%
top: sum { printf("%g\n", $1); };
sum: sum '+' product { $$ = $1 + $3; } | product;
product: product '*' factor { $$ = $1 * $3; } | factor;
factor: '(' sum ')' { $$ = $2; } | NUMBER;
%%
static int yylex(void) {
    while (*cursor == ' ' || *cursor == '\n') cursor++;
    if (!*cursor) return YYEOF;
    if (*cursor < '0' || *cursor > '9') return *cursor++;
    yylval = strtod(cursor, &cursor);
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
    return yyparse();
}
