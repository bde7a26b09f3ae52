/* Blocks of memory. The string instructions name their operands, to get 32-bit addresses in
 * 16-bit code too. */
#include <string.h>

void *memcpy(void *to, const void *from, size_t size)
{
    void *next = to;
    size_t words = size / 4, bytes = size % 4;
    __asm__ volatile("rep movsl (%%esi), (%%edi)" : "+D"(next), "+S"(from), "+c"(words)::"memory");
    __asm__ volatile("rep movsb (%%esi), (%%edi)" : "+D"(next), "+S"(from), "+c"(bytes)::"memory");
    return to;
}

void *memmove(void *to, const void *from, size_t size)
{
    if ((size_t)((char *)to - (const char *)from) >= size)
        return memcpy(to, from, size);
    while (size--)
        ((char *)to)[size] = ((const char *)from)[size];
    return to;
}

void *memset(void *to, int byte, size_t size)
{
    void *next = to;
    size_t words = size / 4, bytes = size % 4;
    unsigned fill = (unsigned char)byte * 0x01010101U;
    __asm__ volatile("rep stosl %%eax, (%%edi)" : "+D"(next), "+c"(words) : "a"(fill) : "memory");
    __asm__ volatile("rep stosb %%al, (%%edi)" : "+D"(next), "+c"(bytes) : "a"(fill) : "memory");
    return to;
}

int memcmp(const void *left, const void *right, size_t size)
{
    for (const unsigned char *a = left, *b = right; size--; a++, b++)
        if (*a != *b)
            return *a - *b;
    return 0;
}

void *memchr(const void *block, int byte, size_t size)
{
    for (const char *next = block; size--; next++)
        if (*next == (char)byte)
            return (void *)next;
    return NULL;
}
