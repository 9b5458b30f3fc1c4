/* One request and its answer, by libcurl. remote/http.h adds retries and redirects. */
#pragma once

#include "base/buffer.h"
#include "remote/libcurl.h"

#include <sys/socket.h>

typedef struct {
    const char *url;
    const char *const *headers; /* lines, ending with NULL; optional */
    size_t max_size;            /* of a successful answer's body */
    bool negotiates;            /* by SPNEGO, with the user's Kerberos ticket */
    bool follows_redirects;     /* not for a request with secrets in its headers */
    const char *ca_file;        /* optional */
    long timeout;               /* seconds to connect, and seconds without a byte */
    const char *method;         /* NULL for GET */
    const char *form;           /* the body of any other method */
    bool outlasts_cancelling;   /* it tidies up */
} HfRequest;

/* Start one as {0}. It can be used again. */
typedef struct {
    long status;
    GHashTable *headers;
    HfBuffer body;
    bool is_oversize; /* and then the body is only its beginning */
    char *redirect;

    /* For remote/http.h. */
    char *target;           /* where the last redirect led, whether or not that answered; else NULL */
    bool deserves_patience; /* the trouble is known to pass, so this try does not count */
} HfResponse;

void hf_response_clear(HfResponse *response);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfResponse, hf_response_clear)

/* `name` is in lower case. NULL if there is no such header, or no answer. */
const char *hf_response_header(const HfResponse *response, const char *name);

/* True if there was an answer, of whatever status. HF_ERROR_UNAVAILABLE if another try may get one. */
bool hf_transfer(CURL *handle, const HfRequest *request, HfResponse *response, GError **error);

/* Whether clouds hand out an instance's credentials at this address. No transfer connects to one. */
bool hf_is_metadata_address(const struct sockaddr *address);
