# What `.ci/oldest` and `.ci/windows` need from Debian 12. They source this file.

# Installs those of the packages that are missing.
install_packages() {
  local package missing=()
  for package in "$@"; do
    if [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
      missing+=("$package")
    fi
  done
  if [ ${#missing[@]} -gt 0 ]; then
    apt_get update
    apt_get install -y --no-install-recommends "${missing[@]}"
  fi
}

apt_get() {
  local sudo=()
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 "$@"
}

# Runs rustup, unless there is none or RUST_FROM is `debian`.
try_rustup() {
  [ "${RUST_FROM:-}" != debian ] && command -v rustup >/dev/null && rustup "$@"
}

# unpack_rust oldest|newest FOLDER [PACKAGE…]
# Makes FOLDER/rustc, one of Debian's compilers. They conflict with each other and with rustup, so
# they are unpacked and not installed. The other packages are taken at the compiler's version.
unpack_rust() {
  local which=$1 folder=$2 versions version package
  shift 2
  [ ! -x "$folder/rustc" ] || return 0

  apt_get update
  versions=$(apt-cache madison rustc-web | awk '{ print $3 }' | sort -V)
  case $which in
    oldest) version=$(head -n 1 <<<"$versions") ;;
    newest) version=$(tail -n 1 <<<"$versions") ;;
  esac
  local library=libstd-rust-web-$(cut -d . -f 1,2 <<<"$version")
  install_packages gcc libc6-dev "$(apt-cache show "$library=$version" | grep -o -m 1 'libllvm[0-9]*')"

  rm -rf "$folder"
  mkdir -p "$folder"
  for package in rustc-web libstd-rust-web-dev "$library" "$@"; do
    (cd "$folder" && apt-get -qq download "$package=$version" && dpkg-deb -x ./*.deb . && rm ./*.deb)
  done
  cat >"$folder/rustc" <<'END'
#!/bin/sh
usr=$(dirname "$0")/usr
LD_LIBRARY_PATH=$usr/lib/x86_64-linux-gnu exec "$usr/bin/rustc" --sysroot "$usr" "$@"
END
  chmod +x "$folder/rustc"
}
