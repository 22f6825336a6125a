/* One rename is atomic, but a shapefile needs several. So the old main file leaves first and the
 * new one comes last, and no reader can open a mixed set; a failure undoes the steps before it; and
 * the steps run in a detached process, which finishes them even if this one is killed. */
#include "bridge/output/publish.h"

#include <cpl_string.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define PERMISSIONS (S_IRWXU | S_IRWXG | S_IRWXO)

static bool exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

/* Lists a move of the file to a folder, under the same name. */
static bool add_rename(avd_publication *publication, const char *path, const char *folder) {
    if (!avd_array_reserve(&publication->renames, publication->renames.count + 1)) {
        return false;
    }
    publication->renames.items[publication->renames.count++] =
        (avd_move){CPLStrdup(path), avd_path_join(folder, CPLGetFilename(path))};
    return true;
}

static bool retire(avd_publication *publication, const avd_stage *stage, const char *path) {
    struct stat file, other;
    if (lstat(path, &file) != 0) {
        return true;
    }
    /* Where case does not count, two spellings are one file. */
    for (size_t i = 0; i < publication->renames.count; i++) {
        const char *listed = publication->renames.items[i].from;
        if (EQUAL(listed, path) && lstat(listed, &other) == 0 && other.st_ino == file.st_ino) {
            return true;
        }
    }
    return add_rename(publication, path, stage->retired);
}

/* SQLite would apply the journal of a deleted database to the new file of that name. */
static bool retire_journals(avd_publication *publication, const avd_stage *stage) {
    static const char *const SUFFIXES[] = {"-wal", "-shm", "-journal"};
    bool ok = true;
    for (size_t i = 0; ok && !stage->copied && i < sizeof SUFFIXES / sizeof *SUFFIXES; i++) {
        char *path = CPLStrdup(CPLSPrintf("%s%s", stage->destination, SUFFIXES[i]));
        ok = retire(publication, stage, path);
        CPLFree(path);
    }
    return ok;
}

/* Gives the new file the owner and permissions of the old, and flushes it. Some file systems tell
 * only now that they are full. */
static bool settle_file(const char *path, const char *target) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    struct stat old;
    if (file >= 0 && stat(target, &old) == 0) {
        /* Only root may give a file away, but a member may keep its group. */
        if (fchown(file, old.st_uid, old.st_gid) != 0 && fchown(file, (uid_t)-1, old.st_gid) != 0) {
            errno = 0;
        }
        fchmod(file, old.st_mode & PERMISSIONS);
    }
    bool ok = file >= 0 && (fsync(file) == 0 || errno == EINVAL);
    return file >= 0 && close(file) == 0 && ok;
}

static bool is_unchanged(const avd_stage *stage) {
    struct stat now;
    const struct stat *then = &stage->original;
    return stat(stage->destination, &now) == 0 && now.st_ino == then->st_ino &&
           now.st_size == then->st_size && now.st_mtim.tv_sec == then->st_mtim.tv_sec &&
           now.st_mtim.tv_nsec == then->st_mtim.tv_nsec &&
           !avd_sqlite_is_in_use(stage->destination);
}

static bool check_file(const avd_stage *stage, const char *path, const char *home, bool may_replace,
                       const avd_guard *guard, avd_report *report) {
    char *target = avd_path_join(home, CPLGetFilename(path));
    struct stat old;
    bool taken = stat(target, &old) == 0 && (S_ISDIR(old.st_mode) || old.st_size > 0);
    bool ok = stage->copied || avd_guard_check_file(guard, target, report);
    if (ok && taken && !may_replace) {
        ok = avd_report_fail(report, "%s exists; add -overwrite to replace it", target);
    } else if (ok && taken && S_ISDIR(old.st_mode) && !stage->copied) {
        ok = avd_report_fail(report, "%s is a folder, and is not replaced", target);
    } else if (ok && !settle_file(path, target)) {
        ok = avd_report_fail(report, "cannot write %s: %s", target, strerror(errno));
    }
    CPLFree(target);
    return ok;
}

static bool add_renames(avd_publication *publication, const avd_stage *stage, char **files,
                        const char *home, bool last) {
    struct stat status;
    bool one_step = last && CSLCount(files) == 1 && strcmp(files[0], stage->path) == 0 &&
                    stat(files[0], &status) == 0 && S_ISREG(status.st_mode);
    bool ok = (one_step || retire(publication, stage, stage->destination)) &&
              retire_journals(publication, stage);
    for (char **path = stage->companions; ok && path && *path; path++) {
        ok = retire(publication, stage, *path);
    }
    const char *main_file = NULL;
    for (char **path = files; ok && *path; path++) {
        char *target = avd_path_join(home, CPLGetFilename(*path));
        ok = one_step || retire(publication, stage, target);
        CPLFree(target);
        if (!main_file && EQUAL(*path, stage->path)) {
            main_file = *path;
        } else {
            ok = ok && add_rename(publication, *path, home);
        }
    }
    return ok && (!main_file || add_rename(publication, main_file, home));
}

static bool add_copies(avd_publication *publication, const avd_stage *stage, char **files,
                       const char *home, avd_report *report) {
    if (files[1] && (STARTS_WITH(stage->destination, "/vsistdout") || exists(stage->destination))) {
        return avd_report_usage(report, "%s takes one file, and this format has several",
                                stage->label);
    }
    if (!avd_array_reserve(&publication->copies,
                           publication->copies.count + (size_t)CSLCount(files))) {
        return avd_report_memory(report);
    }
    for (char **path = files; *path; path++) {
        publication->copies.items[publication->copies.count++] =
            (avd_move){CPLStrdup(*path), files[1] ? avd_path_join(home, CPLGetFilename(*path))
                                                  : CPLStrdup(stage->destination)};
    }
    return true;
}

bool avd_publication_add(avd_publication *publication, const avd_stage *stage, bool may_replace,
                         bool last, const avd_guard *guard, avd_report *report) {
    char **files = avd_folder_list(stage->fresh);
    if (!files || !*files) {
        return avd_report_fail(report, "nothing was written for %s", stage->label);
    }
    char *home = CPLStrdup(CPLGetDirname(stage->destination));
    bool ok = true;
    if (stage->stream) {
        ok = add_copies(publication, stage, files, home, report);
    } else {
        for (char **path = files; ok && *path; path++) {
            ok = check_file(stage, *path, home, may_replace, guard, report);
        }
        if (ok && stage->copied && !is_unchanged(stage)) {
            ok = avd_report_fail(report,
                                 "another program began to change %s meanwhile; it is left as "
                                 "it is, so run again",
                                 stage->label);
        }
        ok =
            ok && (add_renames(publication, stage, files, home, last) || avd_report_memory(report));
        if (!publication->new_folder && !exists(home)) {
            publication->new_folder = CPLStrdup(home);
        }
    }
    CPLFree(home);
    CSLDestroy(files);
    return ok;
}

/* Returns an errno, or 0. It may run after fork, so it keeps to async-signal-safe calls. */
static int rename_all(const avd_publication *publication) {
    if (publication->new_folder && mkdir(publication->new_folder, PERMISSIONS) != 0) {
        return errno;
    }
    const avd_move *moves = publication->renames.items;
    size_t done = 0;
    while (done < publication->renames.count && rename(moves[done].from, moves[done].to) == 0) {
        done++;
    }
    if (done == publication->renames.count) {
        return 0;
    }
    int error = errno;
    while (done--) {
        rename(moves[done].to, moves[done].from);
    }
    if (publication->new_folder) {
        rmdir(publication->new_folder);
    }
    return error;
}

static int rename_detached(const avd_publication *publication) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    /* The answer comes by pipe, since a caller that ignores SIGCHLD gets no exit status. */
    int ends[2] = {-1, -1}, error = 0;
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child == 0) {
        setsid();
        error = rename_all(publication);
        _exit(write(ends[1], &error, sizeof error) < 0);
    }
    close(ends[1]);
    if (child < 0) {
        error = rename_all(publication);
    } else {
        error = read(ends[0], &error, sizeof error) == sizeof error ? error : EINTR;
        waitpid(child, NULL, 0);
    }
    close(ends[0]);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

bool avd_publication_run(const avd_publication *publication, avd_report *report) {
    for (size_t i = 0; i < publication->copies.count; i++) {
        avd_move copy = publication->copies.items[i];
        if (!avd_file_copy(copy.from, copy.to)) {
            return avd_report_fail(report, "cannot write %s: %s", copy.to, strerror(errno));
        }
    }
    size_t count = publication->renames.count;
    int error = count + !!publication->new_folder > 1 ? rename_detached(publication)
                                                      : rename_all(publication);
    return !error || avd_report_fail(report, "cannot put %s in place: %s",
                                     publication->renames.items[count - 1].to, strerror(error));
}

static void free_moves(avd_move *moves, size_t count) {
    for (size_t i = 0; i < count; i++) {
        CPLFree(moves[i].from);
        CPLFree(moves[i].to);
    }
    free(moves);
}

void avd_publication_free(avd_publication *publication) {
    free_moves(publication->renames.items, publication->renames.count);
    free_moves(publication->copies.items, publication->copies.count);
    CPLFree(publication->new_folder);
}
