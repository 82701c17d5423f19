#include <math.h>
#include <stdio.h>
static float a[32768];
int main(void) {
    int n;
    float seed = 0, check = 0;
    if (scanf("%d", &n) != 1) return 1;
    for (int r = 1; r <= 100; r++) {
        for (int i = 1; i <= n; i++) seed = seed * 61 + 17, a[i] = seed -= floorf(seed / 65536) * 65536;
        for (int gap = n / 2; gap; gap /= 2)
            for (int i = gap + 1; i <= n; i++) {
                float held = a[i];
                int j = i;
                for (; j > gap && a[j - gap] > held; j -= gap) a[j] = a[j - gap];
                a[j] = held;
            }
        check = check + a[r] + a[n - r];
    }
    printf("%.0f\n", check);
}
