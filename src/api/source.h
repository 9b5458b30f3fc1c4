/* A source is a folder of a tree. Each holds the one that it was made from, and the first has the context. */
#pragma once

#include "api/api.h"
#include "tree/root.h"

struct hfile_source {
    HfReferences references;
    hfile_source *outer;
    char *name; /* for messages */
    HfNode *node;
    HfContext *context;

    /* The first source's alone. */
    HfSettings settings;
    hfile_listener *listener;
    void *listener_data;
};

/* Takes over `node` and `name`. */
hfile_source *hf_api_source_new(hfile_source *outer, HfNode *node, char *name);
hfile_source *hf_api_source_ref(hfile_source *source);

/* These borrow from the source. */
HfStore *hf_api_store(const hfile_source *source, GError **error);
const HfSchema *hf_api_schema(const hfile_source *source, GError **error);

/* As hf_node_resolve(), but an error names the path. */
HfNode *hf_api_resolve(const hfile_source *source, const char *path, bool follows, GError **error);

void hf_api_note(const hfile_source *source, const char *message);
