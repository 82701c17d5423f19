#include <stdio.h>
static long hours[501], cents[501];
int main(void) {
    long rounds;
    volatile long total = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    for (int i = 1; i <= 500; i++) hours[i] = 30 + i % 23, cents[i] = 400 + i;
    for (long k = 1; k <= rounds; k++) {
        long week = 0;
        for (int i = 1; i <= 500; i++) {
            long gross = hours[i] * cents[i];
            if (hours[i] > 40) gross += (hours[i] - 40) * cents[i] * 2;
            week += gross;
        }
        total += week;
    }
    printf("%ld\n", total);
}
