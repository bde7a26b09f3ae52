/*
 * What the labs' guest programs share. `CHECK name` runs the function of that name, and prints
 * "passed" if it returns. A check may start more copies of the program, to play other roles.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct role {
    const char *name;
    void (*play)(void);
};

#define ROLE(function)      \
    {                       \
#function, function \
    }
#define PLAY(...)                                                       \
    int main(int argc, char **argv)                                     \
    {                                                                   \
        static const struct role roles[] = {__VA_ARGS__, {NULL, NULL}}; \
        for (const struct role *role = roles; role->name; role++) {     \
            if (argc > 1 && strcmp(argv[1], role->name) == 0) {         \
                role->play();                                           \
                return argc == 2 && puts("passed") < 0;                 \
            }                                                           \
        }                                                               \
        return EXIT_FAILURE;                                            \
    }

#define REQUIRE(condition) require(condition, #condition, __LINE__)

static inline void require(bool holds, const char *condition, int line)
{
    if (holds)
        return;
    printf("check.c:%d: this does not hold: %s\n", line, condition);
    exit(EXIT_FAILURE);
}

/* Under --seed, the processor's cycle counter counts nanoseconds. */
static inline uint32_t microseconds(void)
{
    return (uint32_t)(__builtin_ia32_rdtsc() / 1000);
}

static inline void spin(uint32_t milliseconds)
{
    for (uint32_t start = microseconds(); microseconds() - start < milliseconds * 1000;) {
    }
}
