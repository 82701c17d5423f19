#include <stdio.h>
static long bands[5], amounts[801];
static int days[801];
int main(void) {
    long rounds;
    if (scanf("%ld", &rounds) != 1) return 1;
    for (int i = 1; i <= 800; i++) amounts[i] = i * 125, days[i] = i % 150;
    for (long k = 1; k <= rounds; k++)
        for (int i = 1; i <= 800; i++) {
            int band = days[i] / 30;
            bands[band > 3 ? 3 : band] += amounts[i];
        }
    printf("%ld\n", bands[3]);
}
