#include <stdio.h>
#include <string.h>
static char m[256] = "MEET THE NIGHT TRAIN AT THE OLD WATER TOWER AND BRING BOTH LEDGERS", c[256];
char k[256] = "LANTERN";
int main(void) {
    long rounds, vowels = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    for (long t = 1; t <= rounds; t++) {
        int length = strlen(m), key_length = strlen(k);
        for (int i = 1; i <= length; i++) {
            int a = m[i - 1];
            if (a != 32) a = 65 + (a + k[i % key_length]) % 26;
            c[i - 1] = a;
            if (strchr("AEIOU", a)) vowels++;
        }
        strcpy(m, c);
    }
    printf("%ld\n", vowels);
}
