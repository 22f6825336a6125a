/* Staging folders. A live one is locked by its run, which is how the dead ones are told apart. */
#define _DEFAULT_SOURCE /* flock */
#include "bridge/output/stage.h"

#include "bridge/source/text.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* Bytes of the destination's name in the folder's, which must stay within NAME_MAX. */
#define NAME_IN_FOLDER 100
#define COPY_CHUNK (1 << 20)
#define FRESH "new"
#define RETIRED "old"

char *avd_path_join(const char *folder, const char *name) {
    size_t size = strlen(folder) + strlen(name) + 2;
    char *path = CPLMalloc(size);
    bool slash = *folder && folder[strlen(folder) - 1] == '/';
    snprintf(path, size, "%s%s%s", folder, slash ? "" : "/", name);
    return path;
}

char **avd_folder_list(const char *folder) {
    char **names = VSIReadDir(folder), **paths = NULL;
    for (char **name = names; name && *name; name++) {
        if (strcmp(*name, ".") != 0 && strcmp(*name, "..") != 0) {
            char *path = avd_path_join(folder, *name);
            paths = CSLAddString(paths, path);
            CPLFree(path);
        }
    }
    CSLDestroy(names);
    return paths;
}

/* The folder that takes the staging folder, to CPLFree. It must be on the same file system. */
static char *home_of(const avd_stage *stage) {
    if (stage->stream) {
        return CPLStrdup(CPLGetConfigOption("CPL_TMPDIR", CPLGetConfigOption("TMPDIR", "/tmp")));
    }
    const char *folder = CPLGetDirname(stage->destination);
    return CPLStrdup(access(folder, F_OK) == 0 ? folder : CPLGetDirname(folder));
}

char **avd_path_siblings(const char *path, const char *extensions) {
    char **list = CSLTokenizeString(extensions), **paths = NULL;
    for (char **extension = list; extension && *extension; extension++) {
        paths = CSLAddString(paths, CPLResetExtension(path, *extension));
        for (char *c = *extension; *c; c++) {
            *c = (char)toupper((unsigned char)*c);
        }
        paths = CSLAddString(paths, CPLResetExtension(path, *extension));
    }
    CSLDestroy(list);
    return paths;
}

static bool check_access(const avd_stage *stage, bool new_folder, avd_report *report) {
    char *home = home_of(stage);
    bool ok = (new_folder || access(CPLGetDirname(stage->destination), F_OK) == 0) &&
              access(home, W_OK | X_OK) == 0;
    int error = errno;
    CPLFree(home);
    if (!ok) {
        return avd_report_fail(report, "cannot write %s in the folder %s: %s", stage->label,
                               CPLGetDirname(stage->label), strerror(error));
    }
    return !stage->exists || access(stage->destination, W_OK) == 0 ||
           avd_report_fail(report, "cannot write %s: %s", stage->label, strerror(errno));
}

bool avd_stage_plan(avd_stage *stage, const char *path, const char *companions, bool new_folder,
                    avd_report *report) {
    *stage = (avd_stage){.label = path, .folder_lock = -1, .original_lock = -1};
    struct stat status;
    bool found = stat(path, &status) == 0;
    stage->stream = STARTS_WITH(path, "/vsi") || STARTS_WITH(path, "/dev/std") ||
                    STARTS_WITH(path, "/dev/fd/") ||
                    (found && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
    if (stage->stream) {
        VSIStatBufL remote;
        stage->destination = CPLStrdup(path);
        stage->exists = !found && VSIStatL(path, &remote) == 0;
        return true;
    }
    char *real = realpath(path, NULL);
    stage->destination = CPLStrdup(real ? real : CPLCleanTrailingSlash(path));
    free(real);
    /* An empty file, as mktemp leaves it, has nothing to lose. */
    stage->exists = found && (S_ISDIR(status.st_mode) || status.st_size > 0);
    stage->companions = avd_path_siblings(stage->destination, companions);
    return check_access(stage, new_folder, report);
}

static int lock(const char *path, int how) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file >= 0 && flock(file, how) != 0) {
        close(file);
        return -1;
    }
    return file;
}

static bool has_files(const char *folder, const char *name) {
    char *path = avd_path_join(folder, name), **files = avd_folder_list(path);
    bool found = files;
    CSLDestroy(files);
    CPLFree(path);
    return found;
}

/* With both old and new files in it, a replacement was cut short, and the old ones exist nowhere
 * else. */
static void remove_folder(const char *folder) {
    if (!has_files(folder, RETIRED) || !has_files(folder, FRESH)) {
        VSIRmdirRecursive(folder);
    }
}

static void sweep(const char *home, const char *prefix) {
    char **names = VSIReadDir(home);
    for (char **name = names; name && *name; name++) {
        if (!STARTS_WITH(*name, prefix)) {
            continue;
        }
        char *folder = avd_path_join(home, *name);
        struct stat status;
        bool real = lstat(folder, &status) == 0 && S_ISDIR(status.st_mode);
        int file = real && status.st_uid == geteuid() ? lock(folder, LOCK_EX | LOCK_NB) : -1;
        if (file >= 0) {
            remove_folder(folder);
            close(file);
        }

        CPLFree(folder);
    }
    CSLDestroy(names);
}

bool avd_stage_begin(avd_stage *stage, avd_report *report) {
    const char *name = CPLGetFilename(stage->destination);
    name = *name ? name : "output";
    char prefix[NAME_IN_FOLDER + sizeof ".avd--"], *home = home_of(stage);
    snprintf(prefix, sizeof prefix, ".avd-%.*s-", avd_text_fit(name, NAME_IN_FOLDER), name);
    /* GDAL takes any path with ".xlsx" or ".zip" in it for an archive. */
    for (char *dot = prefix; (dot = strchr(dot + 1, '.'));) {
        *dot = '-';
    }
    sweep(home, prefix);
    char *folder = avd_path_join(home, CPLSPrintf("%sXXXXXX", prefix));
    CPLFree(home);
    if (!mkdtemp(folder)) {
        avd_report_set(report, AVD_FAULT_FAILURE, "cannot write %s: %s", stage->label,
                       strerror(errno));
        CPLFree(folder);
        return false;
    }
    stage->folder = folder;
    stage->folder_lock = lock(folder, LOCK_EX);
    stage->fresh = avd_path_join(folder, FRESH);
    stage->retired = avd_path_join(folder, RETIRED);
    stage->path = avd_path_join(stage->fresh, name);
    return (mkdir(stage->retired, S_IRWXU) == 0 && mkdir(stage->fresh, S_IRWXU) == 0) ||
           avd_report_fail(report, "cannot write %s: %s", stage->label, strerror(errno));
}

bool avd_file_copy(const char *from, const char *to) {
    char *buffer = malloc(COPY_CHUNK);
    VSIStatBufL status;
    VSILFILE *in = buffer && VSIStatL(from, &status) == 0 ? VSIFOpenL(from, "rb") : NULL;
    VSILFILE *out = in ? VSIFOpenL(to, "wb") : NULL;
    bool ok = out;
    for (size_t left = ok ? (size_t)status.st_size : 0, size; ok && left; left -= size) {
        size = left < COPY_CHUNK ? left : COPY_CHUNK;
        ok = VSIFReadL(buffer, 1, size, in) == size && VSIFWriteL(buffer, 1, size, out) == size;
    }
    ok = out && VSIFCloseL(out) == 0 && ok;
    int error = errno;
    if (in) {
        VSIFCloseL(in);
    }
    free(buffer);
    errno = error;
    return ok;
}

static bool copy_into(const char *path, const char *folder) {
    VSIStatBufL status;
    if (VSIStatL(path, &status) != 0) {
        return true;
    }
    char *copy = avd_path_join(folder, CPLGetFilename(path));
    bool ok = VSI_ISDIR(status.st_mode) ? mkdir(copy, ACCESSPERMS) == 0 : avd_file_copy(path, copy);
    char **entries = ok && VSI_ISDIR(status.st_mode) ? avd_folder_list(path) : NULL;
    for (char **entry = entries; ok && entry && *entry; entry++) {
        ok = copy_into(*entry, copy);
    }
    CSLDestroy(entries);
    CPLFree(copy);
    return ok;
}

/* The run that held the lock before us may have replaced the file that we locked. */
static void lock_original(avd_stage *stage) {
    while (true) {
        struct stat locked;
        stage->original_lock = lock(stage->destination, LOCK_EX);
        if (stat(stage->destination, &stage->original) != 0 || stage->original_lock < 0 ||
            fstat(stage->original_lock, &locked) != 0 || locked.st_ino == stage->original.st_ino) {
            return;
        }
        close(stage->original_lock);
    }
}

bool avd_stage_copy(avd_stage *stage, avd_report *report) {
    lock_original(stage);
    stage->copied = true;
    bool ok = copy_into(stage->destination, stage->fresh);
    for (char **path = stage->companions; ok && path && *path; path++) {
        ok = copy_into(*path, stage->fresh);
    }
    return ok || avd_report_fail(report, "cannot make a working copy of %s beside it: %s",
                                 stage->label, strerror(errno));
}

void avd_stage_end(avd_stage *stage) {
    if (stage->folder) {
        remove_folder(stage->folder);
    }
    if (stage->folder_lock >= 0) {
        close(stage->folder_lock);
    }
    if (stage->original_lock >= 0) {
        close(stage->original_lock);
    }
    CSLDestroy(stage->companions);
    CPLFree(stage->destination);
    CPLFree(stage->folder);
    CPLFree(stage->fresh);
    CPLFree(stage->retired);
    CPLFree(stage->path);
}
