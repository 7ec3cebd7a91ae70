/* A parser for pictures, written by `vgram export`. Build it with:
 *
 *     bison -o parser.c parser.y && cc -O2 -o parser parser.c -lm
 *
 * It reads a line `kind x y w h` for each object. It prints a tree and exits with 0, or
 * exits with 1 if the picture has none, or with 2 if the input cannot be read. */

