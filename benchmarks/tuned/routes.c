#include <stdio.h>
static float d[121][121];
int n = 120;
int main(void) {
    int rounds;
    float sum = 0;
    if (scanf("%d", &rounds) != 1) return 1;
    for (int t = 1; t <= rounds; t++) {
        for (int i = 1; i <= n; i++)
            for (int j = 1; j <= n; j++) d[i][j] = (i * j + t) % 97 + 3;
        for (int k = 1; k <= n; k++)
            for (int i = 1; i <= n; i++)
                for (int j = 1; j <= n; j++)
                    if (d[i][k] + d[k][j] < d[i][j]) d[i][j] = d[i][k] + d[k][j];
        sum += d[1][n];
    }
    printf("%.0f\n", sum);
}
