#include <stdio.h>
static char text[602];
int main(void) {
    long rounds, count = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    for (long t = 1; t <= rounds; t++) {
        for (long i = 1; i <= 600; i++) text[i] = "ABAABBA"[(i * i + t) % 7];
        for (int i = 1; i <= 600; i++)
            for (int a = i, b = i; a >= 1 && b <= 600 && text[a] == text[b]; a--, b++) count++;
    }
    printf("%ld\n", count % 100000);
}
