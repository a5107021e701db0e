/* Makes a C or C++ program speak gwalk's job protocol. Copy this file; examples/queens.c shows its use.

   A node is a struct of a fixed size, and travels as its bytes in hexadecimal. So it must hold no pointer, and no padding
   whose bytes are not set. The search keeps its stack on the heap, and a tree may have any height. */
#ifndef GWALK_H
#define GWALK_H

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define GWALK_COUNTS 64

typedef struct {
    /* Each entry is a node's bytes, and then its depth. The next in preorder is last. */
    unsigned char *stack;
    size_t size, length, room;
    unsigned depth;
    const char *names[GWALK_COUNTS];
    unsigned long long sums[GWALK_COUNTS];
} gwalk_job;

static inline void gwalk_fail(const char *cause) {
    fprintf(stderr, "gwalk.h: %s\n", cause);
    exit(1);
}

/* Adds a child of the node at hand, after those that it has already. */
static inline void gwalk_child(gwalk_job *job, const void *child) {
    size_t entry = job->size + sizeof job->depth;
    if (job->length == job->room) {
        job->room = 2 * job->room + 64;
        job->stack = (unsigned char *)realloc(job->stack, job->room * entry);
        if (!job->stack) gwalk_fail("out of memory");
    }
    memcpy(job->stack + job->length * entry, child, job->size);
    memcpy(job->stack + job->length++ * entry + job->size, &job->depth, sizeof job->depth);
}

/* Adds one line to the results. It is formatted as by printf, and has no line end. */
static inline void gwalk_result(const char *format, ...) {
    va_list values;
    va_start(values, format);
    fputs("result\t", stdout);
    vprintf(format, values);
    putchar('\n');
    va_end(values);
}

/* Adds to a count. Its name must last as long as the program, as a literal does. */
static inline void gwalk_count(gwalk_job *job, const char *name, unsigned long long more) {
    int at = 0;
    while (at < GWALK_COUNTS && job->names[at] && job->names[at] != name) at++;
    if (at == GWALK_COUNTS || job->sums[at] + more < more) {
        printf("count\t%s\t%llu\n", name, more);
    } else {
        job->names[at] = name;
        job->sums[at] += more;
    }
}

/* Runs jobs until the input ends. For each node, `children` calls the three functions above. Return its value from main. */
static inline int gwalk_serve(const void *root, size_t size, void (*children)(const void *node, gwalk_job *job)) {
    size_t entry = size + sizeof(unsigned), longest = 2 * size + 32;
    unsigned char *node = (unsigned char *)malloc(entry);
    char *line = (char *)malloc(longest), *text;
    gwalk_job job;
    if (!node || !line) gwalk_fail("out of memory");
    memset(&job, 0, sizeof job);
    job.size = size;
    puts("gwalk jobs 1");
    while (fflush(stdout) == 0 && fgets(line, (int)longest, stdin)) {
        unsigned long long budget = strtoull(line, &text, 10), nodes = 0, leaves = 0;
        unsigned height = 0, depth, byte;
        if (*text++ != '\t') continue;
        size_t digits = strspn(text, "0123456789abcdef");
        if (text[digits] != '\n' || (digits != 0 && digits != 2 * size)) gwalk_fail("this is no node's text");
        memcpy(node, root, size);
        for (size_t at = 0; 2 * at < digits; at++) {
            char pair[3] = {text[2 * at], text[2 * at + 1], 0};
            node[at] = (unsigned char)strtoul(pair, NULL, 16);
        }
        job.depth = 0;
        gwalk_child(&job, node);
        for (; job.length > 0 && nodes < budget; nodes++) {
            size_t first = --job.length;
            memcpy(node, job.stack + first * entry, size);
            memcpy(&depth, job.stack + first * entry + size, sizeof depth);
            job.depth = depth + 1;
            children(node, &job);
            leaves += job.length == first;
            if (depth > height) height = depth;
            for (size_t last = job.length; first + 1 < last--; first++) {
                memcpy(node, job.stack + first * entry, size);
                memcpy(job.stack + first * entry, job.stack + last * entry, size);
                memcpy(job.stack + last * entry, node, size);
            }
        }
        while (job.length > 0) {
            const unsigned char *rest = job.stack + --job.length * entry;
            memcpy(&depth, rest + size, sizeof depth);
            printf("rest\t%u\t", depth);
            for (size_t at = 0; at < size; at++) {
                byte = rest[at];
                putchar("0123456789abcdef"[byte >> 4]);
                putchar("0123456789abcdef"[byte & 15]);
            }
            putchar('\n');
        }
        for (int at = 0; at < GWALK_COUNTS && job.names[at]; job.names[at] = NULL, job.sums[at++] = 0) {
            printf("count\t%s\t%llu\n", job.names[at], job.sums[at]);
        }
        printf("done\t%llu\t%llu\t%u\n", nodes, leaves, height);
    }
    free(job.stack);
    free(line);
    free(node);
    return ferror(stdout) != 0;
}

#endif
