#include "base/url.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define SCHEME_END "://"

size_t hf_url_origin_size(const char *path) {
    size_t size = 0;
    while (g_ascii_isalnum(path[size]))
        size++;
    if (!size || !g_str_has_prefix(path + size, SCHEME_END))
        return 0;
    size += strlen(SCHEME_END);
    return size + strcspn(path + size, "/?");
}

/* Hadoop once took s3a://KEY:SECRET@BUCKET, where the secret may hold a slash. So a colon that begins no port
 * makes all up to the last @ a secret. */
static const char *skip_user(const char *authority) {
    size_t size = strcspn(authority, "/?");
    const char *colon = *authority == '[' ? NULL : memchr(authority, ':', size);
    bool has_password = colon && colon + 1 + strspn(colon + 1, "0123456789") != authority + size;
    const char *at = memrchr(authority, '@', has_password ? strcspn(authority, "?") : size);
    if (!at && has_password)
        at = strchr(authority, '@');
    return at ? at + 1 : authority;
}

/* Azure's schemes have a container where others have a user. */
static const char *skip_secrets(const char *url, const char *authority) {
    bool is_azure = !g_ascii_strncasecmp(url, "abfs", 4) || !g_ascii_strncasecmp(url, "wasb", 4);
    size_t size = strspn(authority, G_CSET_a_2_z G_CSET_DIGITS "-$");
    return is_azure && authority[size] == '@' && skip_user(authority + size + 1) == authority + size + 1
               ? authority
               : skip_user(authority);
}

static const char *authority_of(const char *url) {
    return strstr(url, SCHEME_END) + strlen(SCHEME_END);
}

bool hf_url_has_credentials(const char *url) {
    return skip_secrets(url, authority_of(url)) != authority_of(url) || url[hf_url_origin_size(url)] == '?';
}

char *hf_path_without_secrets(const char *path) {
    if (!hf_is_url(path))
        return g_strdup(path);
    const char *authority = authority_of(path), *host = skip_secrets(path, authority);
    return g_strdup_printf("%.*s%.*s", (int)(authority - path), path, (int)strcspn(host, "?"), host);
}

char *hf_path_parent(const char *path) {
    size_t origin_size = hf_url_origin_size(path);
    char *parent = g_path_get_dirname(path);
    if (strlen(parent) >= origin_size)
        return parent;
    g_free(parent);
    return g_strndup(path, origin_size);
}

static char *resolve_url(const char *url) {
    size_t origin_size = hf_url_origin_size(url);
    if (!g_ascii_strncasecmp(url, "http", strlen("http")) || hf_url_has_credentials(url))
        return g_strdup(url);
    g_autofree char *path = g_canonicalize_filename(url + origin_size + strspn(url + origin_size, "/"), "/");
    return g_strdup_printf("%.*s%s", (int)origin_size, url, path[1] ? path : "");
}

static char *real_path(const char *path) {
    char *real = realpath(path, NULL), *copy = g_strdup(real);
    free(real);
    return copy;
}

char *hf_path_resolve(const char *path) {
    if (hf_is_url(path))
        return resolve_url(path);
    char *real = real_path(path);
    return real ? real : g_strdup(path);
}

char *hf_path_of_entry(const char *path) {
    g_autofree char *name = g_path_get_basename(path);
    if (g_str_equal(name, ".") || g_str_equal(name, "..") || g_str_equal(name, "/"))
        return real_path(path);
    /* A slash at the end makes the kernel follow a link. */
    char *followed = g_str_has_suffix(path, "/") ? real_path(path) : NULL;
    if (followed)
        return followed;
    g_autofree char *given = g_strndup(path, (size_t)(g_strrstr(path, name) - path));
    g_autofree char *folder = real_path(*given ? given : ".");
    return folder ? g_build_filename(folder, name, NULL) : NULL;
}

bool hf_path_is_same(const char *a, const char *b) {
    struct stat left, right;
    return stat(a, &left) == 0 && stat(b, &right) == 0 && left.st_dev == right.st_dev &&
           left.st_ino == right.st_ino;
}

bool hf_path_is_within(const char *path, const char *folder) {
    if (hf_path_is_same(path, folder))
        return true;
    g_autofree char *real = real_path(path);
    for (char *slash; real && (slash = strrchr(real, '/')); *slash = '\0') {
        slash[1] = '\0';
        if (hf_path_is_same(real, folder))
            return true;
    }
    return false;
}
