/*
 * Turn an 8-bit gray picture into planes, or into electrode voltages, with nothing but the tables
 * of lcdemu lut. The same source serves every scheme, on one row at a time or several.
 *
 *     lcdemu lut -o tables --scheme frc --bits 2
 *     cc -I tables -o gray_to_planes gray_to_planes.c
 *     ./gray_to_planes planes < picture.pgm > planes.bin
 *     ./gray_to_planes volts < picture.pgm > volts.txt
 *
 * The picture is a binary PGM with one pixel for each crossing of a row and a column.
 */
#include <stdio.h>
#include <string.h>

#include "lut.h"

#ifdef LUT_TRACES
#error "This example does not cover the restricted patterns: rpat-nc, rpat-pc, fmt and prt."
#endif

#define SWEEP_SLOTS (LUT_SLOTS / LUT_SWEEPS)

static uint8_t gray[LUT_ROWS][LUT_COLUMNS];

/* The data that one pixel brings to a slot. */
static int data_of(int row, int column, int slot)
{
    if (row >= LUT_ROWS)
        return 0; /* A dummy row fills the last group. */
#ifdef LUT_PHASES
    int ahead = (column + lut_phase[row % LUT_PHASES]) * (LUT_SLOTS / LUT_PHASES);
    slot = (slot + ahead) % LUT_SLOTS;
#endif
    return lut_pattern[lut_gamma[gray[row][column]]][slot];
}

/* Which voltage of the bus a column picks while a group is selected. */
static int place_of(int group, int column, int slot)
{
#ifdef LUT_ROW_PATTERNS
    int mismatches = 0;
    for (int line = 0; line < LUT_LINES; line++) {
        int data = data_of(group * LUT_LINES + line, column, slot);
        mismatches += data != lut_row_pattern[slot][line];
    }
    return lut_mismatch_to_bus[mismatches];
#else
    return data_of(group, column, slot);
#endif
}

/* Each bit of each place goes to its plane. Rows are padded to bytes, with bit 7 on the left. */
static void write_planes(void)
{
    static uint8_t planes[LUT_PLANES][LUT_GROUPS][(LUT_COLUMNS + 7) / 8];

    for (int slot = 0; slot < LUT_SLOTS; slot++)
        for (int group = 0; group < LUT_GROUPS; group++)
            for (int column = 0; column < LUT_COLUMNS; column++) {
                int place = place_of(group, column, slot);
                for (int bit = 0; bit < LUT_SLOT_BITS; bit++) {
                    int plane = lut_slot_plane[slot][bit];
                    if (plane < LUT_PLANES && (place >> bit & 1))
                        planes[plane][group][column / 8] |= (uint8_t)(0x80 >> column % 8);
                }
            }
    fwrite(planes, 1, sizeof planes, stdout);
}

/* Firmware would set its drivers here and wait. This prints one line: the nanoseconds, the group,
   and the millivolts of each selected row and then of each column. */
static void show_slot(int polarity, int group, int slot)
{
    printf("%lu %d", (unsigned long)lut_slot_ns[slot], group);
#if !LUT_ACTIVE
    for (int line = 0; line < LUT_LINES; line++)
        printf(" %ld", (long)lut_row_mv[polarity][slot][line]);
#endif
    for (int column = 0; column < LUT_COLUMNS; column++) {
        int own = polarity ^ (column & LUT_INVERT_COLUMNS);
        printf(" %ld", (long)lut_column_mv[own][slot][place_of(group, column, slot)]);
    }
    putchar('\n');
}

static void show_cycle(int polarity)
{
    const int run = LUT_INVERT_GROUPS ? LUT_INVERT_GROUPS : LUT_GROUPS; /* Of one polarity. */

    for (int sweep = 0; sweep < LUT_SWEEPS; sweep++)
        for (int group = 0; group < LUT_GROUPS; group++)
            for (int turn = 0; turn < SWEEP_SLOTS; turn++)
                show_slot(polarity ^ (group / run % 2), group, sweep * SWEEP_SLOTS + turn);
}

static int read_picture(void)
{
    int width, height, white;

    return scanf("P5 %d %d %d%*c", &width, &height, &white) == 3
        && width == LUT_COLUMNS && height == LUT_ROWS && white == 255
        && fread(gray, sizeof gray, 1, stdin) == 1;
}

int main(int argc, char **argv)
{
    const char *job = argc == 2 ? argv[1] : "";

    if (strcmp(job, "planes") != 0 && strcmp(job, "volts") != 0) {
        fputs("Usage: gray_to_planes planes|volts < picture.pgm\n", stderr);
        return 2;
    }
    if (!read_picture()) {
        fprintf(stderr, "Give an 8-bit binary PGM of %dx%d, without comments.\n", LUT_COLUMNS,
                LUT_ROWS);
        return 1;
    }
    if (strcmp(job, "planes") == 0) {
        write_planes();
    } else {
        show_cycle(0);
        show_cycle(1); /* Only both polarities together are free of DC. */
    }
    return 0;
}
