/* Small XML documents that are a list of items: a page of a listing, an error, or Hadoop's settings. */
#pragma once

#include "base/buffer.h"

#include <glib.h>

/* Start one as {0}. */
typedef struct {
    GHashTable *texts; /* outside the items, by a path such as "/Error/Code" */
    GPtrArray *items;  /* for each, a table of texts by their paths within it; see below */
} HfXml;

/* `item_paths` ends with NULL. In an item, "" gives its own path, and PATH@NAME a first attribute. */
bool hf_xml_parse(HfXml *xml, HfSlice text, const char *const *item_paths);
void hf_xml_clear(HfXml *xml);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfXml, hf_xml_clear)

/* Of S3's or Azure's error, such as NoSuchKey; NULL if there is none. The rest is left unread, as it can
 * quote the request's secrets. */
char *hf_xml_error_code(HfSlice text);
