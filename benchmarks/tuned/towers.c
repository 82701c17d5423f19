#include <stdio.h>
static float from[31], to[31];
static double moves;
static int n;
static void move(void) {
    if (n == 0) return;
    from[n - 1] = from[n], to[n - 1] = 6 - from[n] - to[n], n--, move(), n++;
    moves += to[n];
    from[n - 1] = 6 - from[n] - to[n], to[n - 1] = to[n], n--, move(), n++;
}
int main(void) {
    if (scanf("%d", &n) != 1) return 1;
    from[n] = 1, to[n] = 3, move();
    printf("%.0f\n", moves);
}
