/* A request's address and its Signature Version 4. libcurl can sign, but releases still in use sign too few
 * headers for S3. */
#pragma once

#include "remote/aws_profile.h"

/* The URL of `key`, which is empty for the bucket. `query` is encoded and sorted by name, or NULL. */
char *hf_s3_url(const HfAwsProfile *profile, const char *region, const char *bucket, const char *key,
                const char *query);

/* Adds the header lines that sign a GET of such a URL. */
void hf_s3_sign(const HfCredential *keys, const char *region, const char *url, GStrvBuilder *headers);
