#include "format/wrapped_key.h"

#include "base/text.h"
#include "format/messages.pb-c.h"
#include "format/protobuf.h"

/* What HBase expects unless it is configured otherwise. The hash only recognises a key; it protects nothing.
 */
#define DEFAULT_HASH "MD5"

enum { FILE_KEY_SIZE = 16 };

static Hf__Pb__WrappedKey *parse(HfSlice wrapped) {
    HfReader in = hf_reader(wrapped);
    return hf_message_read(&hf__pb__wrapped_key__descriptor, &in);
}

bool hf_wrapped_key_is_valid(HfSlice wrapped) {
    hf_automessage Hf__Pb__WrappedKey *message = parse(wrapped);
    return message && message->algorithm.len && message->data.len;
}

static bool hash_key(const Hf__Pb__WrappedKey *message, HfSlice key, HfBuffer *hash, GError **error) {
    ProtobufCBinaryData name = message->hash_algorithm;
    g_autofree char *algorithm =
        name.len ? g_strndup((const char *)name.data, name.len) : g_strdup(DEFAULT_HASH);
    return hf_digest(g_strstrip(algorithm), key, hash, error);
}

/* Leaves `key` empty if `master` is the wrong one. */
static bool try_master(const Hf__Pb__WrappedKey *message, const HfAesKey *master, HfAesKey *key,
                       GError **error) {
    g_auto(HfSecret) plain = {0};
    g_auto(HfBuffer) hash = {0};
    HfSlice sealed = hf_slice_head(hf_slice_of_field(message->data), message->length);
    if (!hf_aes_apply(master, hf_slice_of_field(message->iv), sealed, hf_buffer_extend(&plain, sealed.size),
                      error) ||
        !hash_key(message, hf_buffer_slice(&plain), &hash, error))
        return false;
    if (!hf_slice_equal(hf_buffer_slice(&hash), hf_slice_of_field(message->hash)))
        return true;
    return hf_aes_key_set(key, hf_buffer_slice(&plain)) ||
           hf_damaged(error, "the file's key has %zu bytes, expected 16, 24 or 32", plain.size);
}

bool hf_key_unwrap(HfSlice wrapped, const GArray *masters, HfAesKey *key, HfAesKey *master, GError **error) {
    hf_automessage Hf__Pb__WrappedKey *message = parse(wrapped);
    if (!message || !message->data.len || !message->hash.len)
        return hf_damaged(error, "the file's encryption key is malformed");
    if (!hf_slice_is(hf_slice_of_field(message->algorithm), "AES")) {
        g_autofree char *name = hf_excerpt(hf_slice_of_field(message->algorithm));
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "the file is encrypted with %s, and only AES is supported", name);
    }
    for (unsigned i = 0; i < masters->len; i++) {
        if (!try_master(message, &g_array_index(masters, HfAesKey, i), key, error))
            return false;
        if (key->size) {
            *master = g_array_index(masters, HfAesKey, i);
            return true;
        }
    }
    if (masters->len)
        return hf_fail(error, HF_ERROR_NO_KEY, "wrong key: the file is encrypted under another master key");
    return hf_fail(error, HF_ERROR_NO_KEY,
                   "no key: the file is encrypted; give the master key with -o key=FILE or -o keystore=FILE");
}

bool hf_key_generate(const HfAesKey *master, HfAesKey *key, HfBuffer *wrapped, GError **error) {
    uint8_t iv[HF_IV_SIZE], sealed[FILE_KEY_SIZE];
    g_auto(HfBuffer) hash = {0};
    key->size = FILE_KEY_SIZE;
    HfSlice plain = hf_slice(key->bytes, key->size);
    if (!hf_random_bytes(key->bytes, key->size, error) || !hf_random_bytes(iv, sizeof iv, error) ||
        !hf_aes_apply(master, hf_slice(iv, sizeof iv), plain, sealed, error) ||
        !hf_digest(DEFAULT_HASH, plain, &hash, error))
        return false;
    Hf__Pb__WrappedKey message = HF__PB__WRAPPED_KEY__INIT;
    HF_SET_FIELD(message, algorithm, hf_field_of_slice(hf_slice_of("AES")));
    HF_SET_FIELD(message, length, FILE_KEY_SIZE);
    HF_SET_FIELD(message, data, hf_field_of_slice(hf_slice(sealed, sizeof sealed)));
    HF_SET_FIELD(message, iv, hf_field_of_slice(hf_slice(iv, sizeof iv)));
    HF_SET_FIELD(message, hash, hf_field_of_slice(hf_buffer_slice(&hash)));
    HF_SET_FIELD(message, hash_algorithm, hf_field_of_slice(hf_slice_of(DEFAULT_HASH)));
    hf_put_message(wrapped, &message.base);
    return true;
}
