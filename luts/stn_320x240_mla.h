/*
 * Made by lcdemu 0.1.0: lcdemu lut -o stn_320x240_mla.h --panel stn-320x240 --scheme sat --addressing mla --bits 4
 *
 * For the panel stn-320x240: sat on mla, 16 levels.
 * A cycle is SWEEPS sweeps. In sweep s, each group of rows in turn gets the SLOTS / SWEEPS slots
 * from s * SLOTS / SWEEPS on. Polarity, 0 or 1, changes with every cycle.
 * Voltages count from an unselected row.
 */
#ifndef LCDEMU_STN_320X240_MLA_H
#define LCDEMU_STN_320X240_MLA_H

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

#define STN_320X240_MLA_ACTIVE 0          /* 1: an active matrix, which has no row tables */
#define STN_320X240_MLA_ROWS 240          /* electrodes */
#define STN_320X240_MLA_COLUMNS 320       /* electrodes */
#define STN_320X240_MLA_LINES 4           /* rows in a group, selected together */
#define STN_320X240_MLA_GROUPS 60         /* in a sweep; rows from ROWS on are dummies */
#define STN_320X240_MLA_LEVELS 16         /* codes, rising with RMS voltage */
#define STN_320X240_MLA_PLANES 48         /* of GROUPS x COLUMNS bits, in a picture */
#define STN_320X240_MLA_SWEEPS 1          /* in a cycle */
#define STN_320X240_MLA_SLOTS 16          /* that one group gets in a cycle */
#define STN_320X240_MLA_BUS_SIZE 5        /* voltages that a column can pick from */
#define STN_320X240_MLA_INVERT_GROUPS 0   /* n > 0: polarity flips every n groups */
#define STN_320X240_MLA_INVERT_COLUMNS 0  /* 1: odd columns take the other polarity */
#define STN_320X240_MLA_ROW_PATTERNS 4    /* sign patterns that a group's rows take */
#define STN_320X240_MLA_SLOT_BITS 3       /* bits in a place on the bus */

/* gamma[gray]: the code whose light is nearest to that of an 8-bit gray. */
static const uint8_t stn_320x240_mla_gamma[256] LCDEMU_FLASH = {
    15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
    15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
    15, 15, 15, 15, 15, 15, 15, 14, 14, 14, 14, 14, 14, 14, 14, 14,
    14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14,
    14, 14, 14, 14, 14, 14, 14, 14, 13, 13, 13, 13, 13, 13, 13, 13,
    13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13,
    12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12,
    12, 12, 12, 12, 12, 12, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11,
    11, 11, 11, 11, 11, 11, 11, 11, 11, 10, 10, 10, 10, 10, 10, 10,
    10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10,  9,  9,  9,  9,  9,
     9,  9,  9,  9,  9,  9,  9,  9,  9,  9,  9,  9,  8,  8,  8,  8,
     8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  7,  7,  7,  7,
     7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  6,  6,  6,  6,  6,  6,
     6,  6,  6,  6,  6,  6,  6,  5,  5,  5,  5,  5,  5,  5,  5,  5,
     5,  4,  4,  4,  4,  4,  4,  4,  4,  4,  4,  3,  3,  3,  3,  3,
     3,  3,  2,  2,  2,  2,  2,  2,  1,  1,  1,  1,  1,  0,  0,  0,
};

/* light[code]: linear transmission, where 65535 is the clear glass. */
static const uint16_t stn_320x240_mla_light[16] LCDEMU_FLASH = {
    59309, 57446, 55153, 52395, 49166, 45503, 41488, 37245,
    32931, 28709, 24725, 21094, 17882, 15117, 12788, 10863,
};

/* pattern[code][slot]: a pixel's data, to compare with row_pattern. */
static const uint8_t stn_320x240_mla_pattern[16][16] LCDEMU_FLASH = {
    {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0},
    {1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0},
    {0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0},
    {1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0},
    {0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0},
    {1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0},
    {0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0},
    {1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0},
    {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1},
    {1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1},
    {0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1},
    {1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1},
    {0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1},
    {1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1, 1},
    {0, 1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1},
    {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1},
};

/* row_pattern[slot][line]: 1 where a selected row is negative, in polarity 0. */
static const uint8_t stn_320x240_mla_row_pattern[16][4] LCDEMU_FLASH = {
    {0, 0, 0, 1},
    {0, 0, 0, 1},
    {0, 0, 0, 1},
    {0, 0, 0, 1},
    {0, 1, 0, 0},
    {0, 1, 0, 0},
    {0, 1, 0, 0},
    {0, 1, 0, 0},
    {0, 0, 1, 0},
    {0, 0, 1, 0},
    {0, 0, 1, 0},
    {0, 0, 1, 0},
    {0, 1, 1, 1},
    {0, 1, 1, 1},
    {0, 1, 1, 1},
    {0, 1, 1, 1},
};

/* mismatch_to_bus[mismatches]: a column's place on the bus, by how many of its pixels' data
   differ from row_pattern in this group. A dummy row's data is 0. */
static const uint8_t stn_320x240_mla_mismatch_to_bus[5] LCDEMU_FLASH = {0, 1, 2, 3, 4};

/* slot_plane[slot][bit]: the plane for each bit of a place, from bit 0. PLANES means none. */
static const uint8_t stn_320x240_mla_slot_plane[16][3] LCDEMU_FLASH = {
    { 0,  1,  2},
    { 3,  4,  5},
    { 6,  7,  8},
    { 9, 10, 11},
    {12, 13, 14},
    {15, 16, 17},
    {18, 19, 20},
    {21, 22, 23},
    {24, 25, 26},
    {27, 28, 29},
    {30, 31, 32},
    {33, 34, 35},
    {36, 37, 38},
    {39, 40, 41},
    {42, 43, 44},
    {45, 46, 47},
};

/* slot_ns[slot]: nanoseconds, for one group. */
static const uint16_t stn_320x240_mla_slot_ns[16] LCDEMU_FLASH = {
    14881, 14881, 14881, 14881, 14881, 14881, 14881, 14881,
    14881, 14881, 14881, 14881, 14881, 14881, 14881, 14881,
};

/* column_mv[polarity][slot][place]: the column bus, in millivolts. */
static const int16_t stn_320x240_mla_column_mv[2][16][5] LCDEMU_FLASH = {
    {
        { 1661,   831,     0,  -831, -1661},
        { 2349,  1175,     0, -1175, -2349},
        { 3322,  1661,     0, -1661, -3322},
        { 4698,  2349,     0, -2349, -4698},
        { 1661,   831,     0,  -831, -1661},
        { 2349,  1175,     0, -1175, -2349},
        { 3322,  1661,     0, -1661, -3322},
        { 4698,  2349,     0, -2349, -4698},
        { 1661,   831,     0,  -831, -1661},
        { 2349,  1175,     0, -1175, -2349},
        { 3322,  1661,     0, -1661, -3322},
        { 4698,  2349,     0, -2349, -4698},
        { 1661,   831,     0,  -831, -1661},
        { 2349,  1175,     0, -1175, -2349},
        { 3322,  1661,     0, -1661, -3322},
        { 4698,  2349,     0, -2349, -4698},
    },
    {
        {-1661,  -831,     0,   831,  1661},
        {-2349, -1175,     0,  1175,  2349},
        {-3322, -1661,     0,  1661,  3322},
        {-4698, -2349,     0,  2349,  4698},
        {-1661,  -831,     0,   831,  1661},
        {-2349, -1175,     0,  1175,  2349},
        {-3322, -1661,     0,  1661,  3322},
        {-4698, -2349,     0,  2349,  4698},
        {-1661,  -831,     0,   831,  1661},
        {-2349, -1175,     0,  1175,  2349},
        {-3322, -1661,     0,  1661,  3322},
        {-4698, -2349,     0,  2349,  4698},
        {-1661,  -831,     0,   831,  1661},
        {-2349, -1175,     0,  1175,  2349},
        {-3322, -1661,     0,  1661,  3322},
        {-4698, -2349,     0,  2349,  4698},
    },
};

/* row_mv[polarity][slot][line]: a selected row, in millivolts. */
static const int16_t stn_320x240_mla_row_mv[2][16][4] LCDEMU_FLASH = {
    {
        {  6434,   6434,   6434,  -6434},
        {  9099,   9099,   9099,  -9099},
        { 12867,  12867,  12867, -12867},
        { 18197,  18197,  18197, -18197},
        {  6434,  -6434,   6434,   6434},
        {  9099,  -9099,   9099,   9099},
        { 12867, -12867,  12867,  12867},
        { 18197, -18197,  18197,  18197},
        {  6434,   6434,  -6434,   6434},
        {  9099,   9099,  -9099,   9099},
        { 12867,  12867, -12867,  12867},
        { 18197,  18197, -18197,  18197},
        {  6434,  -6434,  -6434,  -6434},
        {  9099,  -9099,  -9099,  -9099},
        { 12867, -12867, -12867, -12867},
        { 18197, -18197, -18197, -18197},
    },
    {
        { -6434,  -6434,  -6434,   6434},
        { -9099,  -9099,  -9099,   9099},
        {-12867, -12867, -12867,  12867},
        {-18197, -18197, -18197,  18197},
        { -6434,   6434,  -6434,  -6434},
        { -9099,   9099,  -9099,  -9099},
        {-12867,  12867, -12867, -12867},
        {-18197,  18197, -18197, -18197},
        { -6434,  -6434,   6434,  -6434},
        { -9099,  -9099,   9099,  -9099},
        {-12867, -12867,  12867, -12867},
        {-18197, -18197,  18197, -18197},
        { -6434,   6434,   6434,   6434},
        { -9099,   9099,   9099,   9099},
        {-12867,  12867,  12867,  12867},
        {-18197,  18197,  18197,  18197},
    },
};

#endif
