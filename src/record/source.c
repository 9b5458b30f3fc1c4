#include "record/source.h"

#include "hudi/store.h"
#include "store/file_store.h"
#include "table/layers.h"
#include "table/table_store.h"

HfTable *hf_store_table(HfStore *store) {
    return hf_store_as_table(hf_store_top(store));
}

const char *hf_store_path(HfStore *store) {
    if (hf_store_as_file(store))
        return hf_store_as_file(store)->source->path;
    if (hf_store_as_hudi(store))
        return hf_store_as_hudi(store)->path;
    return hf_store_table(store) ? hf_store_table(store)->path : "a link or reference";
}
