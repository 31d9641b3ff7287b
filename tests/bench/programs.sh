#!/usr/bin/dash
# Debian's own programs at work, for programs.py. /work/tree.tar has 10,000 files, 100 to a folder.
set -e
export PATH=/usr/bin HOME=/work LC_ALL=C
cd /work

row() {
    echo "@begin $1"
    "$1"
    sync
    echo "@end $1 1"
}

sqlite_bulk_insert() {
    sqlite3 bulk.db "create table t(n integer primary key, key, text); create index i on t(key);
        insert into t select value, value * 7919 % 100003, printf('%100d', value)
        from generate_series(1, 50000)"
    [ "$(sqlite3 bulk.db 'select count(*) from t')" = 50000 ]
}

sqlite_small_commits() {
    { echo 'create table t(n);' && seq -f 'insert into t values(%g);' 300; } | sqlite3 small.db
    [ "$(sqlite3 small.db 'select count(*) from t')" = 300 ]
}

untar_find_remove() {
    tar xf tree.tar
    sync
    [ "$(find tree -type f -size +0 | wc -l)" = 10000 ]
    rm -r tree
}

git_add_commit() {
    git init -q -b main tree
    git -C tree add .
    git -C tree -c user.name=user -c user.email=user@example.org commit -qm first
    [ "$(git -C tree ls-files | wc -l)" = 1000 ]
}

gcc_build() {
    for n in 1 2 3 4; do
        printf '#include <stdio.h>\nvoid f%s(void) { puts("%s"); }\n' $n $n >part$n.c
    done
    echo 'void f4(void); int main(void) { f4(); }' >main.c
    gcc -O2 -o built main.c part?.c
    [ "$(./built)" = 4 ]
}

dynamic_exec() {
    for n in $(seq 200); do
        /usr/bin/true
    done
}

row sqlite_bulk_insert
row sqlite_small_commits
row untar_find_remove
tar xf tree.tar --wildcards 'tree/?0/*'
sync
row git_add_commit
row gcc_build
row dynamic_exec
echo "@done 0"
