/* assert(), which NDEBUG turns off. */
#pragma once

_Noreturn void assert_failed(const char *condition, const char *file, int line);

#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition) ((condition) ? (void)0 : assert_failed(#condition, __FILE__, __LINE__))
#endif

#define static_assert _Static_assert
