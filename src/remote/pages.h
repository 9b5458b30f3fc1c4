/* A page of an object store's listing, in each service's own form. */
#pragma once

#include "remote/service.h"

/* Start one as {0}. */
typedef struct {
    GArray *keys;      /* of HfEntry, each with its whole key; a folder's ends in a slash */
    bool has_prefixes; /* some stand for all the keys below them */
    char *next;        /* the token for the next page; NULL on the last */
} HfPage;

void hf_page_clear(HfPage *page);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfPage, hf_page_clear)

/* Each is false if the answer is not what it should be. */
typedef bool HfPageParser(HfSlice answer, HfPage *page);
HfPageParser hf_s3_parse_page, hf_gcs_parse_page, hf_azure_parse_page;
