/*
 * Made by lcdemu 0.1.0: lcdemu lut -o stn_128x64_sat.h --scheme sat --addressing iapt --bits 4
 *
 * For the panel stn-128x64: sat on iapt, 16 levels.
 * A cycle is SWEEPS sweeps. In sweep s, each group of rows in turn gets the SLOTS / SWEEPS slots
 * from s * SLOTS / SWEEPS on. Polarity, 0 or 1, changes with every cycle.
 * Voltages count from the bottom of the supply.
 */
#ifndef LCDEMU_STN_128X64_SAT_H
#define LCDEMU_STN_128X64_SAT_H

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

#define STN_128X64_SAT_ACTIVE 0          /* 1: an active matrix, which has no row tables */
#define STN_128X64_SAT_ROWS 64           /* electrodes */
#define STN_128X64_SAT_COLUMNS 128       /* electrodes */
#define STN_128X64_SAT_LINES 1           /* rows in a group, selected together */
#define STN_128X64_SAT_GROUPS 64         /* in a sweep; rows from ROWS on are dummies */
#define STN_128X64_SAT_LEVELS 16         /* codes, rising with RMS voltage */
#define STN_128X64_SAT_PLANES 4          /* of GROUPS x COLUMNS bits, in a picture */
#define STN_128X64_SAT_SWEEPS 1          /* in a cycle */
#define STN_128X64_SAT_SLOTS 4           /* that one group gets in a cycle */
#define STN_128X64_SAT_BUS_SIZE 2        /* voltages that a column can pick from */
#define STN_128X64_SAT_INVERT_GROUPS 0   /* n > 0: polarity flips every n groups */
#define STN_128X64_SAT_INVERT_COLUMNS 0  /* 1: odd columns take the other polarity */
#define STN_128X64_SAT_SLOT_BITS 1       /* bits in a place on the bus */

/* gamma[gray]: the code whose light is nearest to that of an 8-bit gray. */
static const uint8_t stn_128x64_sat_gamma[256] LCDEMU_FLASH = {
    15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
    15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
    15, 15, 15, 15, 15, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14,
    14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14,
    14, 14, 14, 14, 14, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13,
    13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 12, 12, 12,
    12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12,
    12, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11,
    11, 11, 11, 11, 11, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10,
    10, 10, 10, 10, 10, 10, 10,  9,  9,  9,  9,  9,  9,  9,  9,  9,
     9,  9,  9,  9,  9,  9,  9,  9,  8,  8,  8,  8,  8,  8,  8,  8,
     8,  8,  8,  8,  8,  8,  8,  8,  7,  7,  7,  7,  7,  7,  7,  7,
     7,  7,  7,  7,  7,  7,  7,  6,  6,  6,  6,  6,  6,  6,  6,  6,
     6,  6,  6,  6,  5,  5,  5,  5,  5,  5,  5,  5,  5,  5,  5,  4,
     4,  4,  4,  4,  4,  4,  4,  4,  4,  3,  3,  3,  3,  3,  3,  3,
     3,  2,  2,  2,  2,  2,  2,  2,  1,  1,  1,  1,  1,  0,  0,  0,
};

/* light[code]: linear transmission, where 65535 is the clear glass. */
static const uint16_t stn_128x64_sat_light[16] LCDEMU_FLASH = {
    59418, 57443, 55004, 52075, 48672, 44854, 40732, 36455,
    32190, 28097, 24307, 20907, 17941, 15412, 13296, 11551,
};

/* pattern[code][slot]: a pixel's data, which is its column's place on the bus. */
static const uint8_t stn_128x64_sat_pattern[16][4] LCDEMU_FLASH = {
    {0, 0, 0, 0},
    {1, 0, 0, 0},
    {0, 1, 0, 0},
    {1, 1, 0, 0},
    {0, 0, 1, 0},
    {1, 0, 1, 0},
    {0, 1, 1, 0},
    {1, 1, 1, 0},
    {0, 0, 0, 1},
    {1, 0, 0, 1},
    {0, 1, 0, 1},
    {1, 1, 0, 1},
    {0, 0, 1, 1},
    {1, 0, 1, 1},
    {0, 1, 1, 1},
    {1, 1, 1, 1},
};

/* slot_plane[slot][bit]: the plane for each bit of a place, from bit 0. PLANES means none. */
static const uint8_t stn_128x64_sat_slot_plane[4][1] LCDEMU_FLASH = {
    {0},
    {1},
    {2},
    {3},
};

/* slot_ns[slot]: nanoseconds, for one group. */
static const uint16_t stn_128x64_sat_slot_ns[4] LCDEMU_FLASH = {50731, 50731, 50731, 50731};

/* column_mv[polarity][slot][place]: the column bus, in millivolts. */
static const uint16_t stn_128x64_sat_column_mv[2][4][2] LCDEMU_FLASH = {
    {{ 2989,  1427}, { 3312,  1104}, { 3770,   647}, { 4416,     0}},
    {{16885, 18446}, {16562, 18770}, {16104, 19227}, {15457, 19874}},
};

/* row_mv[polarity][slot][line]: a selected row, in millivolts. */
static const uint16_t stn_128x64_sat_row_mv[2][4][1] LCDEMU_FLASH = {
    {{ 8454}, {11041}, {14700}, {19874}},
    {{11420}, { 8833}, { 5174}, {    0}},
};

/* idle_mv[polarity][slot]: an unselected row, in millivolts. */
static const uint16_t stn_128x64_sat_idle_mv[2][4] LCDEMU_FLASH = {
    { 2208,  2208,  2208,  2208},
    {17666, 17666, 17666, 17666},
};

/* ladder_mv[level]: every level of the supply ladder, in millivolts. */
static const uint16_t stn_128x64_sat_ladder_mv[24] LCDEMU_FLASH = {
        0,   647,  1104,  1427,  2208,  2989,  3312,  3770,
     4416,  5174,  8454,  8833, 11041, 11420, 14700, 15457,
    16104, 16562, 16885, 17666, 18446, 18770, 19227, 19874,
};

#endif
