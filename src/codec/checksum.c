#include "codec/checksum.h"

#include <zlib.h>

#ifdef HAVE_ISAL
#include <isa-l/crc.h>

static uint32_t crc32c(HfSlice bytes) {
    return ~crc32_iscsi((unsigned char *)bytes.data, (int)bytes.size, UINT32_MAX);
}

#else

#include <pthread.h>

static uint32_t table[256];

static void build_table(void) {
    for (uint32_t byte = 0; byte < G_N_ELEMENTS(table); byte++) {
        table[byte] = byte;
        for (int bit = 0; bit < 8; bit++)
            table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0x82F63B78 : 0);
    }
}

static uint32_t crc32c(HfSlice bytes) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, build_table);
    uint32_t sum = UINT32_MAX;
    for (size_t i = 0; i < bytes.size; i++)
        sum = sum >> 8 ^ table[(sum ^ bytes.data[i]) & 0xFF];
    return ~sum;
}

#endif

uint32_t hf_checksum(HfChecksumType type, HfSlice bytes) {
    if (type == HF_CHECKSUM_NONE)
        return 0;
    return type == HF_CHECKSUM_CRC32C ? crc32c(bytes) : (uint32_t)crc32_z(0, bytes.data, bytes.size);
}

const char *hf_checksum_name(HfChecksumType type) {
    static const char *const names[] = {"none", "crc32", "crc32c"};
    return type < G_N_ELEMENTS(names) ? names[type] : "unknown";
}
