/* Jansson, for what servers send. */
#pragma once

#include "base/slice.h"

#include <glib.h>
#include <jansson.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

/* NULL if it is malformed. All of Jansson's getters take that. */
static inline json_t *hf_json_parse(HfSlice text) {
    return json_loadb((const char *)text.data, text.size, 0, NULL);
}

/* NULL unless the member is a string that is not empty. */
static inline const char *hf_json_text(const json_t *object, const char *name) {
    const char *text = json_string_value(json_object_get(object, name));
    return text && *text ? text : NULL;
}
