/* A URL stands wherever a path does. These are the few things that code outside remote/ needs to know of one.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The length of SCHEME://AUTHORITY; 0 if `path` is no URL. */
size_t hf_url_origin_size(const char *path);

static inline bool hf_is_url(const char *path) {
    return hf_url_origin_size(path) > 0;
}

/* Whether it has a user or a password before its host, or a query right after. */
bool hf_url_has_credentials(const char *url);

/* `path` fit to be shown: a URL loses its user, password and query, since any of them can be a secret. */
char *hf_path_without_secrets(const char *path);

/* As g_path_get_dirname(), but the top of a URL is its own parent. */
char *hf_path_parent(const char *path);

/* An absolute path with no links in it, or a URL with no empty, . or .. names. What does not resolve stays as
 * it is, for the error message. */
char *hf_path_resolve(const char *path);

/* The absolute path of the entry that the kernel would create, rename or remove for the local `path`: its
 * folders are resolved, and its last name stays even if it is a link. NULL, with errno set, if there is no
 * such folder. */
char *hf_path_of_entry(const char *path);

/* Whether two local paths lead to the same file or folder, by any spelling or link. */
bool hf_path_is_same(const char *a, const char *b);

/* The same, but `path` may also lead to something below `folder`. */
bool hf_path_is_within(const char *path, const char *folder);
