/* A job program that counts the n queens: cc -O2 -I include -o queens examples/queens.c; gwalk search -- ./queens 15 */
#include "gwalk.h"

/* The squares of the next row that are attacked: straight, and along each diagonal. */
typedef struct {
    unsigned columns, left, right;
} board;

static unsigned all;

static void children(const void *node, gwalk_job *job) {
    board at = *(const board *)node;
    if (at.columns == all) gwalk_count(job, "solutions", 1);
    for (unsigned open = all & ~(at.columns | at.left | at.right); open; open &= open - 1) {
        unsigned queen = open & -open;
        board child = {at.columns | queen, (at.left | queen) << 1, (at.right | queen) >> 1};
        gwalk_child(job, &child);
    }
}

int main(int count, char **arguments) {
    board empty = {0, 0, 0};
    all = (1u << (count > 1 ? atoi(arguments[1]) : 8)) - 1;
    return gwalk_serve(&empty, sizeof empty, children);
}
