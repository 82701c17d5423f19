#include <stdio.h>
static short a[64][64], b[64][64];
int main(void) {
    int n;
    double total = 0;
    if (scanf("%d", &n) != 1) return 1;
    for (int y = 0; y < 64; y++)
        for (int x = 0; x < 64; x++) a[y][x] = (x * x + y * 7) % 5 < 2;
    while (n--) {
        for (int y = 0; y < 64; y++)
            for (int x = 0; x < 64; x++) {
                int u = (y + 63) & 63, d = (y + 1) & 63, l = (x + 63) & 63, r = (x + 1) & 63;
                int s = a[u][l] + a[u][x] + a[u][r] + a[y][l] + a[y][r] + a[d][l] + a[d][x] + a[d][r];
                b[y][x] = s == 3 || (s == 2 && a[y][x] == 1);
            }
        for (int y = 0; y < 64; y++)
            for (int x = 0; x < 64; x++) total += a[y][x] = b[y][x];
    }
    printf("%.0f\n", total);
}
