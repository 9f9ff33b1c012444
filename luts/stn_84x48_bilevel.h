/*
 * Made by lcdemu 0.1.0: lcdemu lut -o stn_84x48_bilevel.h --panel stn-84x48 --scheme bilevel --addressing iapt
 *
 * For the panel stn-84x48: bilevel on iapt, 2 levels.
 * A cycle is SWEEPS sweeps. In sweep s, each group of rows in turn gets the SLOTS / SWEEPS slots
 * from s * SLOTS / SWEEPS on. Polarity, 0 or 1, changes with every cycle.
 * Voltages count from the bottom of the supply.
 */
#ifndef LCDEMU_STN_84X48_BILEVEL_H
#define LCDEMU_STN_84X48_BILEVEL_H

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

#define STN_84X48_BILEVEL_ACTIVE 0          /* 1: an active matrix, which has no row tables */
#define STN_84X48_BILEVEL_ROWS 48           /* electrodes */
#define STN_84X48_BILEVEL_COLUMNS 84        /* electrodes */
#define STN_84X48_BILEVEL_LINES 1           /* rows in a group, selected together */
#define STN_84X48_BILEVEL_GROUPS 48         /* in a sweep; rows from ROWS on are dummies */
#define STN_84X48_BILEVEL_LEVELS 2          /* codes, rising with RMS voltage */
#define STN_84X48_BILEVEL_PLANES 1          /* of GROUPS x COLUMNS bits, in a picture */
#define STN_84X48_BILEVEL_SWEEPS 1          /* in a cycle */
#define STN_84X48_BILEVEL_SLOTS 1           /* that one group gets in a cycle */
#define STN_84X48_BILEVEL_BUS_SIZE 2        /* voltages that a column can pick from */
#define STN_84X48_BILEVEL_INVERT_GROUPS 0   /* n > 0: polarity flips every n groups */
#define STN_84X48_BILEVEL_INVERT_COLUMNS 0  /* 1: odd columns take the other polarity */
#define STN_84X48_BILEVEL_SLOT_BITS 1       /* bits in a place on the bus */

/* gamma[gray]: the code whose light is nearest to that of an 8-bit gray. */
static const uint8_t stn_84x48_bilevel_gamma[256] LCDEMU_FLASH = {
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
};

/* light[code]: linear transmission, where 65535 is the clear glass. */
static const uint16_t stn_84x48_bilevel_light[2] LCDEMU_FLASH = {59528, 12749};

/* pattern[code][slot]: a pixel's data, which is its column's place on the bus. */
static const uint8_t stn_84x48_bilevel_pattern[2][1] LCDEMU_FLASH = {
    {0},
    {1},
};

/* slot_plane[slot][bit]: the plane for each bit of a place, from bit 0. PLANES means none. */
static const uint8_t stn_84x48_bilevel_slot_plane[1][1] LCDEMU_FLASH = {
    {0},
};

/* slot_ns[slot]: nanoseconds, for one group. */
static const uint32_t stn_84x48_bilevel_slot_ns[1] LCDEMU_FLASH = {310945};

/* column_mv[polarity][slot][place]: the column bus, in millivolts. */
static const uint16_t stn_84x48_bilevel_column_mv[2][1][2] LCDEMU_FLASH = {
    {{1758,    0}},
    {{5211, 6970}},
};

/* row_mv[polarity][slot][line]: a selected row, in millivolts. */
static const uint16_t stn_84x48_bilevel_row_mv[2][1][1] LCDEMU_FLASH = {
    {{6970}},
    {{   0}},
};

/* idle_mv[polarity][slot]: an unselected row, in millivolts. */
static const uint16_t stn_84x48_bilevel_idle_mv[2][1] LCDEMU_FLASH = {
    { 879},
    {6090},
};

/* ladder_mv[level]: every level of the supply ladder, in millivolts. */
static const uint16_t stn_84x48_bilevel_ladder_mv[6] LCDEMU_FLASH = {
       0,  879, 1758, 5211, 6090, 6970,
};

#endif
