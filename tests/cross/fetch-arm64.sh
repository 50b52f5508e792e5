#!/bin/sh
# Unpacks Debian's arm64 builds of the libraries that the codec tests need into a folder,
# leaving the system's own packages and package lists alone.
set -eu
sysroot=$1
work=$sysroot.packages
mkdir -p "$work/lists/partial" "$work/cache"
cd "$work"
touch status
apt_arm64() {
    apt-get -q -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)" \
        -o Dir::State::Lists="$work/lists" -o Dir::State::Status="$work/status" \
        -o Dir::Cache="$work/cache" "$@"
}
apt_arm64 update
apt_arm64 install --download-only --no-install-recommends -y libcmocka-dev libyaml-dev libgsl-dev \
    zlib1g-dev libglpk40 libglpk-dev librandom123-dev
for package in cache/archives/*.deb; do
    case $package in
    */libc6* | */libc-* | */linux-libc*) ;; # the cross compiler brings its own
    *) dpkg-deb -x "$package" "$sysroot" ;;
    esac
done
