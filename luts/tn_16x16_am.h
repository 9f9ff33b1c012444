/*
 * Made by lcdemu 0.1.0: lcdemu lut -o tn_16x16_am.h --panel tn-16x16 --scheme am --bits 3
 *
 * For the panel tn-16x16: am on apt, 8 levels.
 * A cycle is SWEEPS sweeps. In sweep s, each group of rows in turn gets the SLOTS / SWEEPS slots
 * from s * SLOTS / SWEEPS on. Polarity, 0 or 1, changes with every cycle.
 * Voltages count from an unselected row.
 */
#ifndef LCDEMU_TN_16X16_AM_H
#define LCDEMU_TN_16X16_AM_H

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

#define TN_16X16_AM_ACTIVE 0          /* 1: an active matrix, which has no row tables */
#define TN_16X16_AM_ROWS 16           /* electrodes */
#define TN_16X16_AM_COLUMNS 16        /* electrodes */
#define TN_16X16_AM_LINES 1           /* rows in a group, selected together */
#define TN_16X16_AM_GROUPS 16         /* in a sweep; rows from ROWS on are dummies */
#define TN_16X16_AM_LEVELS 8          /* codes, rising with RMS voltage */
#define TN_16X16_AM_PLANES 3          /* of GROUPS x COLUMNS bits, in a picture */
#define TN_16X16_AM_SWEEPS 1          /* in a cycle */
#define TN_16X16_AM_SLOTS 2           /* that one group gets in a cycle */
#define TN_16X16_AM_BUS_SIZE 8        /* voltages that a column can pick from */
#define TN_16X16_AM_INVERT_GROUPS 0   /* n > 0: polarity flips every n groups */
#define TN_16X16_AM_INVERT_COLUMNS 0  /* 1: odd columns take the other polarity */
#define TN_16X16_AM_SLOT_BITS 3       /* bits in a place on the bus */

/* gamma[gray]: the code whose light is nearest to that of an 8-bit gray. */
static const uint8_t tn_16x16_am_gamma[256] LCDEMU_FLASH = {
    7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7,
    7, 7, 7, 7, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6,
    6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6,
    6, 6, 6, 6, 6, 6, 6, 6, 5, 5, 5, 5, 5, 5, 5, 5,
    5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5,
    5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 4, 4, 4,
    4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4,
    4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4,
    4, 4, 4, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3,
    3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3,
    3, 3, 3, 3, 3, 3, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2,
    2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2,
    2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
};

/* light[code]: linear transmission, where 65535 is the clear glass. */
static const uint16_t tn_16x16_am_light[8] LCDEMU_FLASH = {
    59309, 46803, 36567, 28520, 22567, 18588, 16426, 15825,
};

/* pattern[code][slot]: a pixel's data, which is its column's place on the bus. */
static const uint8_t tn_16x16_am_pattern[8][2] LCDEMU_FLASH = {
    {0, 0},
    {1, 1},
    {2, 2},
    {3, 3},
    {4, 4},
    {5, 5},
    {6, 6},
    {7, 7},
};

/* slot_plane[slot][bit]: the plane for each bit of a place, from bit 0. PLANES means none. */
static const uint8_t tn_16x16_am_slot_plane[2][3] LCDEMU_FLASH = {
    {0, 1, 2},
    {0, 1, 2},
};

/* slot_ns[slot]: nanoseconds, for one group. */
static const uint32_t tn_16x16_am_slot_ns[2] LCDEMU_FLASH = {625000, 625000};

/* column_mv[polarity][slot][place]: the column bus, in millivolts. */
static const int16_t tn_16x16_am_column_mv[2][2][8] LCDEMU_FLASH = {
    {
        { 1184,  -679,  1153,   714,   226,  -294,  -795, -1184},
        {-1184, -1530,  1214,  1514,  1659,  1648,  1474,  1184},
    },
    {
        {-1184,   679, -1153,  -714,  -226,   294,   795,  1184},
        { 1184,  1530, -1214, -1514, -1659, -1648, -1474, -1184},
    },
};

/* row_mv[polarity][slot][line]: a selected row, in millivolts. */
static const int16_t tn_16x16_am_row_mv[2][2][1] LCDEMU_FLASH = {
    {{ 4736}, {-4736}},
    {{-4736}, { 4736}},
};

#endif
