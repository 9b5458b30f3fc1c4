#include "fuzz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const struct {
        const char *name;
        void (*run)(HfSlice input);
    } targets[] = {
        {"file", fuzz_file},
        {"hudi_log", fuzz_hudi_log},
        {"table", fuzz_table},
        {"encoding", fuzz_encoding},
        {"codec", fuzz_codec},
        {"keystore", fuzz_keystore},
        {"names", fuzz_names},
        {"text", fuzz_text},
        {"remote", fuzz_remote},
        {"wal", fuzz_wal},
        {"records", fuzz_records},
        {"phoenix", fuzz_phoenix},
        {"hudi_partition", fuzz_hudi_partition},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++) {
        if (g_strcmp0(getenv("FUZZ_TARGET"), targets[i].name) == 0) {
            targets[i].run(hf_slice(data, size));
            return 0;
        }
    }
    g_error("FUZZ_TARGET names no target");
}
