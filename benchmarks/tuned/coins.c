#include <stdio.h>
static int fewest[3001];
int kinds = 6, top = 3000, coins[] = {1, 3, 7, 12, 25, 60};
int main(void) {
    long rounds, sum = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    for (long t = 1; t <= rounds; t++) {
        for (int a = 1; a <= top; a++) fewest[a] = 9999;
        for (int i = 0; i < kinds; i++)
            for (int a = coins[i]; a <= top; a++)
                if (fewest[a - coins[i]] + 1 < fewest[a]) fewest[a] = fewest[a - coins[i]] + 1;
        sum += fewest[top - t % 50];
    }
    printf("%ld\n", sum % 100000);
}
