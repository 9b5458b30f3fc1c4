/* Where a table is in an HBase root, and where its store files may be. Names from manifests, links and MOB
 * cells become paths here and nowhere else, and only if each is one harmless component. */
#pragma once

#include "context/context.h"
#include "format/order.h"

typedef struct {
    char *space, *name;
} HfTableName;

/* From NAME or NAMESPACE:NAME. */
void hf_table_name_parse(HfTableName *table, HfSlice text);
void hf_table_name_set(HfTableName *table, HfSlice space, HfSlice name);
char *hf_table_name_text(const HfTableName *table);
void hf_table_name_clear(HfTableName *table);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfTableName, hf_table_name_clear)

/* A C string of a name from a file. A NUL in it becomes a slash, so that the name is refused rather than cut
 * short. */
char *hf_name_from_file(HfSlice bytes);

/* HF_ORDER_BYTES, unless it is one of HBase's catalogs. */
HfOrder hf_table_name_order(const HfTableName *table);

/* The name of a region's folder. */
char *hf_region_folder_name(const HfTableName *table, HfSlice start, uint64_t id);

/* Whether that is an MD5, as it is for all but the catalogs and regions from before HBase 0.90. */
bool hf_is_hashed_region_name(const char *name);

/* The region under which mobdir/ and archive/ keep a table's MOB files. */
char *hf_mob_region_name(const HfTableName *table);

/* Each member but the context is NULL where it is not known. */
typedef struct {
    HfContext *context;
    char *root;
    char *folder; /* the table's own, wherever it was moved or copied */
    HfTableName table;
    HfStat access;   /* what a shared mount grants */
    char *manifest;  /* a snapshot's */
    bool has_name;   /* a descriptor or a region has said which table it is, so HBase wrote these folders */
    bool is_old;     /* its root is laid out as before HBase 0.96 */
    bool is_archive; /* `folder` is in the root's archive, by its path */
} HfTableHome;

/* `folder` is a table's or a snapshot's. The root, unless -o root gives it, and the name are inferred from
 * its path. */
void hf_table_home_init(HfTableHome *home, HfContext *context, const char *folder, HfStat access);
void hf_table_home_clear(HfTableHome *home);

/* For a table whose own files are from before HBase 0.96, though its root may have been upgraded since. */
void hf_table_home_allow_old_layout(HfTableHome *home);

/* Whether a mount may show what comes from a file or folder. Under allow_other, it must not be closed to
 * anyone who may enter the table. */
bool hf_table_home_may_show(const HfTableHome *home, const HfStat *other);

typedef struct {
    const HfTableName *table;
    const char *region, *family, *file;
} HfFileAddress;

/* Whether each part is one name that leads no higher. */
bool hf_file_address_is_harmless(HfFileAddress address);

/* Where a file of a harmless address may be: in the table's folder, and in the root's data, archive and
 * mobdir. */
GStrv hf_table_home_places(const HfTableHome *home, HfFileAddress address);

/* NAMESPACE/TABLE/REGION/FAMILY/FILE, not escaped. */
char *hf_file_address_text(HfFileAddress address);
