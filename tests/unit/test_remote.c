/* What cannot be tested against a server on loopback. Nothing here opens a socket. */
#include "base/url.h"
#include "remote/s3_request.h"
#include "remote/transfer.h"

#include <arpa/inet.h>

static void check_text(char *found, const char *expected) {
    g_assert_cmpstr(found, ==, expected);
    g_free(found);
}

static void test_amazon_addresses(void) {
    HfAwsProfile profile = {0};
    check_text(hf_s3_url(&profile, "eu-west-1", "logs", "a b/c=d", NULL),
               "https://logs.s3.eu-west-1.amazonaws.com/a%20b/c%3Dd");
    check_text(hf_s3_url(&profile, "us-east-1", "a.b", "", "x=1"),
               "https://s3.us-east-1.amazonaws.com/a.b?x=1");
    check_text(hf_s3_url(&profile, "cn-north-1", "b", "", "x=1"),
               "https://b.s3.cn-north-1.amazonaws.com.cn/?x=1");
    check_text(hf_s3_url(&profile, "us-east-1", "other.invalid#", "k", NULL),
               "https://s3.us-east-1.amazonaws.com/other.invalid%23/k");
}

static bool is_metadata(const char *text) {
    struct sockaddr_in four = {.sin_family = AF_INET};
    struct sockaddr_in6 six = {.sin6_family = AF_INET6};
    if (inet_pton(AF_INET, text, &four.sin_addr) == 1)
        return hf_is_metadata_address((struct sockaddr *)&four);
    g_assert_cmpint(inet_pton(AF_INET6, text, &six.sin6_addr), ==, 1);
    return hf_is_metadata_address((struct sockaddr *)&six);
}

static void test_metadata_addresses(void) {
    g_assert_true(is_metadata("169.254.1.1") && is_metadata("::ffff:169.254.1.1") &&
                  is_metadata("fd00:ec2::1"));
    g_assert_false(is_metadata("127.0.0.1") || is_metadata("169.253.0.1") || is_metadata("::1"));
}

static void test_no_path_leads_above_a_url(void) {
    check_text(hf_path_parent("s3://bucket/a"), "s3://bucket");
    check_text(hf_path_parent("s3://bucket"), "s3://bucket");
    check_text(hf_path_resolve("s3://bucket/a/../../b//"), "s3://bucket/b");
    check_text(hf_path_resolve("webhdfs://[::1]:1/a@b/"), "webhdfs://[::1]:1/a@b");
    check_text(hf_path_resolve("s3://bucket/what?/"), "s3://bucket/what?");
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/remote/amazon-addresses", test_amazon_addresses);
    g_test_add_func("/remote/metadata-addresses", test_metadata_addresses);
    g_test_add_func("/remote/no-path-leads-above-a-url", test_no_path_leads_above_a_url);
    return g_test_run();
}
