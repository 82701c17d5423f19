#include <stdio.h>
#include <string.h>
const char *names[8] = {"ROBERTS", "RUPERT", "ASHCROFT", "TYMCZAK", "ROBARDS", "HONEYMAN", "LEE", "WASHINGTON"};
int main(void) {
    long rounds, matches = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    for (long t = 1, k = 0; t <= rounds; t++, k = (k + 3) % 8) {
        char word[256], sound[256], previous = 0;
        strcpy(word, names[k]);
        int length = strlen(word), end = 1;
        sound[0] = word[0];
        for (int i = 1; i < length; i++) {
            char code = "01230120022455012623010202"[word[i] - 'A'];
            if (code != '0' && code != previous) sound[end++] = code;
            previous = code;
        }
        strcpy(sound + end, "000");
        matches += strncmp(sound, "R163", 4) == 0;
    }
    printf("%ld\n", matches);
}
