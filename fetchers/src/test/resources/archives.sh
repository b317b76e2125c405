# shellcheck shell=bash
# What the cases of archives.txt are made with. Each writes an archive to its standard output.
set -e

mkdir -p top/empty top/sub
seq 3000 >top/sub/numbers
echo 'echo hello' >top/program
chmod +x top/program
ln -s sub/numbers top/link
find top -exec touch -h -d @1600000001 {} +
tar -cf plain top

# entry TYPE NAME [CONTENTS [FIELD=VALUE...]]: one member of a tar file. Texts may hold \xNN.
entry() {
  perl -e '
    s/\\x(..)/chr hex $1/ge for @ARGV;
    my ($type, $name, $data, @more) = @ARGV;
    my %f = (mode => "644", size => sprintf("%o", length $data), time => "1234", magic => "ustar\00000",
      map { split /=/, $_, 2 } @more);
    my $h = pack "a100 a8 a16 a12 a12 A8 a a100 a8 a80 a167",
      $name, $f{mode}, "", $f{size}, $f{time}, "", $type, $f{link}, $f{magic}, "", $f{prefix};
    my $sum = 0;
    $sum += $_ for unpack $f{signed} ? "c*" : "C*", $h;
    substr($h, 148, 7) = sprintf "%06o\0", $sum;
    print $h, $data, "\0" x (-length($data) % 512)' -- "$@"
}

# pax TYPE KEY=VALUE...: an extended header.
pax() {
  entry "$1" header "$(perl -e 'for (@ARGV) {
    my $n = length(s/\\x../?/gr) + 3; $n += length($n + 1) - 1; print "$n $_\\x0a" }' -- "${@:2}")"
}

# zipped NAME [FIELD=VALUE...]: a zip file of one member, which holds "text". "pack" compresses it.
zipped() {
  perl -MCompress::Zlib -e '
    s/\\x(..)/chr hex $1/ge for @ARGV;
    my ($name, @more) = @ARGV;
    my %f = (pack => "cat", crc => crc32("text"), system => 3, date => 0x5021, map { split /=/, $_, 2 } @more);
    my $data = `printf text | { $f{pack}; }`;
    my $both = pack "C C v v v v V V V v v", 20, $f{local}, $f{flags}, $f{method}, 0x6000, $f{date}, $f{crc},
      length $data, 4, length $name, length $f{extra};
    my $local = "PK\3\4$both$name$f{extra}$data";
    my $central = "PK\1\2" . pack("C C", 20, $f{system}) . $both
      . pack("v v v v v V", 0, 0, 0, $f{dos}, oct $f{mode}, 0) . $name . $f{extra};
    print $local, $central, "PK\5\6", pack "v4 V V v", 0, 0, 1, 1, length $central, length $local, 0' -- "$@"
}

# halves COMMAND...: the plain tar file, compressed in two pieces.
halves() {
  head -c 3000 plain | "$@"
  tail -c +3001 plain | "$@"
}

zeros() { head -c "$1" /dev/zero; }

# spoil OFFSET: copies its input with one byte changed.
spoil() { perl -0777 -pe "substr(\$_, $1, 1) ^= qq(\\x55)"; }

sparse() {
  for i in $(seq 30); do echo "$i" | dd of=top/holes bs=16384 seek="$i" status=none; done
  truncate -s 600000 top/holes
  tar -cS "$@" top
}

infozip() { zip -qry "$@" made.zip top && cat made.zip; }
