// Compresses standard input with the C interface, or with -d decompresses it.

#include <aifv/aifv.h>

#include <stdio.h>
#include <string.h>

int main(int argc, char** argv) {
    static char read[1 << 16];
    static char coded[1 << 16];
    const int decodes = argc > 1 && strcmp(argv[1], "-d") == 0;
    aifv_encoder* encoder = NULL;
    aifv_decoder* decoder = NULL;
    int status =
        decodes ? aifv_decoder_create(&decoder, NULL) : aifv_encoder_create(&encoder, NULL);

    while (status == AIFV_OK && !feof(stdin) && !ferror(stdin) && !ferror(stdout)) {
        aifv_input in = {read, fread(read, 1, sizeof read, stdin), 0};
        const int then = feof(stdin) ? AIFV_THEN_FINISH : AIFV_THEN_MORE;
        do {
            aifv_output out = {coded, sizeof coded, 0};
            status = decodes ? aifv_decode(decoder, &out, &in, then)
                             : aifv_encode(encoder, &out, &in, then);
            fwrite(coded, 1, out.pos, stdout);
        } while (status == AIFV_MORE);
    }
    aifv_encoder_free(encoder);
    aifv_decoder_free(decoder);

    if (fflush(stdout) != 0 || ferror(stdout) || ferror(stdin)) {
        perror("reading or writing failed");
        return 1;
    }
    if (status != AIFV_OK)
        fprintf(stderr, "%s\n", aifv_last_error());
    return status == AIFV_OK ? 0 : 1;
}
