/*
 * Made by lcdemu 0.1.0: lcdemu lut -o tft_quad_720x550_subfield.h --panel tft-quad-720x550 --scheme subfield --bits 4
 *
 * For the panel tft-quad-720x550: subfield on tft, 16 levels.
 * A cycle is SWEEPS sweeps. In sweep s, each group of rows in turn gets the SLOTS / SWEEPS slots
 * from s * SLOTS / SWEEPS on. Polarity, 0 or 1, changes with every cycle.
 * Voltages count from the common electrode.
 * The line time is 4.5 us, under the 7 us that an amorphous-silicon TFT needs to charge its
 * pixel. Lower --refresh, or scan fewer rows.
 */
#ifndef LCDEMU_TFT_QUAD_720X550_SUBFIELD_H
#define LCDEMU_TFT_QUAD_720X550_SUBFIELD_H

#include <stdint.h>

/* On AVR the arrays are in flash: read them with pgm_read_byte, _word or _dword, by their type.
   To place them yourself, define LCDEMU_FLASH before this header. */
#ifndef LCDEMU_FLASH
#if defined(__AVR__)
#include <avr/pgmspace.h>
#define LCDEMU_FLASH PROGMEM __attribute__((unused))
#elif defined(__GNUC__)
#define LCDEMU_FLASH __attribute__((unused))
#else
#define LCDEMU_FLASH
#endif
#endif

#define TFT_QUAD_720X550_SUBFIELD_ACTIVE 1          /* 1: an active matrix, which has no row tables */
#define TFT_QUAD_720X550_SUBFIELD_ROWS 1100         /* electrodes */
#define TFT_QUAD_720X550_SUBFIELD_COLUMNS 1440      /* electrodes */
#define TFT_QUAD_720X550_SUBFIELD_LINES 1           /* rows in a group, selected together */
#define TFT_QUAD_720X550_SUBFIELD_GROUPS 1100       /* in a sweep; rows from ROWS on are dummies */
#define TFT_QUAD_720X550_SUBFIELD_LEVELS 16         /* codes, rising with RMS voltage */
#define TFT_QUAD_720X550_SUBFIELD_PLANES 4          /* of GROUPS x COLUMNS bits, in a picture */
#define TFT_QUAD_720X550_SUBFIELD_SWEEPS 4          /* in a cycle */
#define TFT_QUAD_720X550_SUBFIELD_SLOTS 4           /* that one group gets in a cycle */
#define TFT_QUAD_720X550_SUBFIELD_BUS_SIZE 2        /* voltages that a column can pick from */
#define TFT_QUAD_720X550_SUBFIELD_INVERT_GROUPS 0   /* n > 0: polarity flips every n groups */
#define TFT_QUAD_720X550_SUBFIELD_INVERT_COLUMNS 0  /* 1: odd columns take the other polarity */
#define TFT_QUAD_720X550_SUBFIELD_WHITE_SHIFT 8     /* fraction bits of white_weight */
#define TFT_QUAD_720X550_SUBFIELD_SLOT_BITS 1       /* bits in a place on the bus */

/* gamma[gray]: the code whose light is nearest to that of an 8-bit gray. */
static const uint8_t tft_quad_720x550_subfield_gamma[256] LCDEMU_FLASH = {
    15, 15, 15, 14, 14, 14, 14, 14, 14, 14, 14, 13, 13, 13, 13, 13,
    13, 13, 13, 13, 12, 12, 12, 12, 11, 11, 11, 11, 11, 11, 10, 10,
    10, 10, 10, 10, 10, 10, 10, 10, 10,  9,  9,  9,  9,  9,  9,  9,
     9,  9,  9,  9,  9,  9,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,
     8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,
     8,  8,  8,  8,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,
     7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,
     7,  7,  7,  7,  6,  6,  6,  6,  6,  6,  6,  6,  6,  6,  6,  6,
     6,  6,  6,  6,  6,  6,  6,  6,  6,  6,  6,  6,  6,  6,  6,  6,
     6,  6,  6,  6,  6,  6,  5,  5,  5,  5,  5,  5,  5,  5,  5,  5,
     5,  5,  5,  5,  5,  5,  5,  5,  5,  5,  5,  5,  5,  5,  5,  5,
     5,  5,  5,  5,  5,  5,  5,  5,  5,  5,  4,  4,  4,  4,  4,  4,
     4,  4,  4,  4,  4,  4,  4,  4,  4,  4,  4,  4,  3,  3,  3,  3,
     3,  3,  3,  3,  3,  3,  3,  3,  3,  3,  3,  3,  2,  2,  2,  2,
     2,  2,  2,  2,  2,  2,  2,  2,  2,  2,  2,  2,  2,  2,  2,  2,
     2,  2,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  0,  0,  0,
};

/* light[code]: linear transmission, where 65535 is the clear glass. */
static const uint16_t tft_quad_720x550_subfield_light[16] LCDEMU_FLASH = {
    64886, 62174, 53021, 40350, 38713, 25858, 14878,  9338,
     3848,  2757,  1979,  1578,  1541,  1288,  1091,   980,
};

/* white_weight[rgb]: W = (the weighted sum of linear R, G and B) >> WHITE_SHIFT. */
static const uint8_t tft_quad_720x550_subfield_white_weight[3] LCDEMU_FLASH = { 77, 151,  28};

/* pattern[code][slot]: a pixel's data, which is its column's place on the bus. */
static const uint8_t tft_quad_720x550_subfield_pattern[16][4] LCDEMU_FLASH = {
    {0, 0, 0, 0},
    {0, 0, 0, 1},
    {0, 0, 1, 0},
    {0, 0, 1, 1},
    {0, 1, 0, 0},
    {0, 1, 0, 1},
    {0, 1, 1, 0},
    {0, 1, 1, 1},
    {1, 0, 0, 0},
    {1, 0, 0, 1},
    {1, 0, 1, 0},
    {1, 0, 1, 1},
    {1, 1, 0, 0},
    {1, 1, 0, 1},
    {1, 1, 1, 0},
    {1, 1, 1, 1},
};

/* slot_plane[slot][bit]: the plane for each bit of a place, from bit 0. PLANES means none. */
static const uint8_t tft_quad_720x550_subfield_slot_plane[4][1] LCDEMU_FLASH = {
    {0},
    {1},
    {2},
    {3},
};

/* slot_ns[slot]: nanoseconds, for one group. */
static const uint16_t tft_quad_720x550_subfield_slot_ns[4] LCDEMU_FLASH = {4545, 4545, 4545, 4545};

/* column_mv[polarity][slot][place]: the column bus, in millivolts. */
static const int16_t tft_quad_720x550_subfield_column_mv[2][4][2] LCDEMU_FLASH = {
    {{ 1554,  5939}, { 1554,  3869}, { 1554,  3274}, { 1554,  2491}},
    {{-1554, -5939}, {-1554, -3869}, {-1554, -3274}, {-1554, -2491}},
};

#endif
