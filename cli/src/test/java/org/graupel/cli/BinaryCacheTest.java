package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.graupel.store.Bytes;
import org.graupel.store.HashAlgorithm;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class BinaryCacheTest {
  private Session session;
  private Path cache;
  private String top;

  /** Builds a closure of three paths in one store. The tests then substitute into another. */
  @BeforeEach
  void build(@TempDir Path folder) throws IOException {
    session = new Session(folder);
    cache = session.folder.resolve("cache");
    session.run("nix-store --generate-binary-cache-key test-1 secret public").success();
    configure("trusted-public-keys = " + Files.readString(session.folder.resolve("public")));
    top = session.run("nix-build --store ./origin -A user --no-out-link").success().strip();
  }

  private void configure(String line) {
    session.environment.merge("NIX_CONFIG", line + "\n", String::concat);
  }

  private String signing(String compression) {
    return "file://"
        + cache
        + "?secret-key="
        + session.folder
        + "/secret&compression="
        + compression;
  }

  private void push(String uri) {
    session.run("copy --store ./origin --to " + uri + " " + top).success();
  }

  private Session.Result buildFrom(String substituters) {
    return session.run("nix-build -A user --no-out-link --substituters " + substituters);
  }

  private Path narInfo() {
    return cache.resolve(
        top.substring("/nix/store/".length(), "/nix/store/".length() + 32) + ".narinfo");
  }

  private Path nar() throws IOException {
    return cache.resolve(Files.readAllLines(narInfo()).get(1).substring("URL: ".length()));
  }

  private void assertSubstituted(Session.Result result) {
    assertThat(result.success()).isEqualTo(top + "\n");
    assertThat(result.err()).contains("copying path '" + top + "' from").doesNotContain("building");
    session.run("nix-store --verify --check-contents").success();
  }

  private void assertRefused(Session.Result result, String reason) {
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).contains(reason);
    assertThat(session.run("nix-store --check-validity " + top).status()).isEqualTo(1);
    session.run("nix-store --verify --check-contents").success();
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "xz", "zstd", "bzip2", "gzip", "br"})
  void eachSideSubstitutesFromTheOthersSignedCache(String compression) throws Exception {
    push(signing(compression));
    try (Server server = new Server(session.folder)) {
      session
          .runReference("nix-store -r " + top + " --substituters " + server.url() + "/cache")
          .success();
      String ours = Files.readString(narInfo());
      cache = session.folder.resolve("theirs");
      session.runReference("copy --to " + signing(compression) + " " + top).success();
      String packing = "(?m)^(URL|FileHash|FileSize): .*";
      assertThat(ours.replaceAll(packing, ""))
          .isEqualTo(Files.readString(narInfo()).replaceAll(packing, ""));
      String plan = "nix-store -r --dry-run " + top + " --substituters " + server.url() + "/theirs";
      assertThat(session.run(plan).err())
          .startsWith("these 3 paths will be fetched (")
          .isEqualTo(session.runReference(plan + " --store " + session.folder + "/empty").err());
      assertSubstituted(buildFrom(server.url() + "/theirs"));
    }
  }

  @Test
  void keysAreNixsOwn() throws Exception {
    session.runReference("nix-store --generate-binary-cache-key theirs-1 secret public").success();
    assertThat(
            session
                .run(
                    "key convert-secret-to-public",
                    Files.readString(session.folder.resolve("secret")))
                .success())
        .isEqualTo(Files.readString(session.folder.resolve("public")));
    assertThat(session.run("key generate-secret --key-name a").success()).matches("a:.{86}==");
  }

  @Test
  void whatIsUnsignedOrSignedForOtherContentsNeedsAnExplicitWord() throws IOException {
    push(signing("none"));
    String signed = Files.readString(narInfo());
    String realise = "nix-store -r " + top + " --substituters file://" + cache;
    for (String text :
        List.of(
            signed.replaceAll("References: \\S+", "References:"),
            signed.replaceAll("Sig: .*\n", ""))) {
      Files.writeString(narInfo(), text);
      assertRefused(session.run(realise), "not signed by any of the keys");
      assertRefused(session.run("copy --from file://" + cache + " " + top), "lacks a signature");
    }
    session.run(realise + "?trusted=true --store ./a").success();
    session.run(realise + " --no-require-sigs --store ./b").success();
    session.run("copy --no-check-sigs --from file://" + cache + " " + top).success();
    session.run("nix-store --check-validity " + top).success();
  }

  @Test
  void aContentAddressStandsForASignatureOnlyIfItIsTrue() throws IOException {
    Files.writeString(session.folder.resolve("data"), "honest");
    top = session.run("nix-store --store ./origin --add-fixed sha256 data").success().strip();
    push("file://" + cache + "?compression=none");
    String realise = "nix-store -r " + top + " --substituters file://" + cache;
    session.run(realise + " --store ./a").success();

    Bytes other =
        Bytes.utf8(session.run("nix-store --dump data").success().replace("honest", "forged"));
    Files.write(nar(), other.unsafeArray());
    Files.writeString(
        narInfo(),
        Files.readString(narInfo())
            .replaceAll("NarHash: .*", "NarHash: " + HashAlgorithm.SHA256.hash(other)));
    assertRefused(session.run(realise), "ca hash mismatch");
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "xz", "zstd", "bzip2", "gzip", "br"})
  void aCorruptNarIsAnErrorUnlessThereIsAFallback(String compression) throws IOException {
    push(signing(compression));
    byte[] bytes = Files.readAllBytes(nar());
    Files.write(nar(), Arrays.copyOf(bytes, bytes.length / 2));
    assertRefused(buildFrom("file://" + cache), "'--fallback'");
    bytes[bytes.length / 2] ^= 1;
    Files.write(nar(), bytes);
    assertRefused(buildFrom("file://" + cache), "cannot substitute '" + top + "'");
    Session.Result built = buildFrom("file://" + cache + " --fallback");
    assertThat(built.success()).isEqualTo(top + "\n");
    assertThat(built.err()).containsOnlyOnce("building '");
  }

  @Test
  void theNextSubstituterByPriorityMakesUpForTheFirst() throws IOException {
    push(signing("xz"));
    Files.writeString(nar(), "rubbish");
    Files.writeString(cache.resolve("nix-cache-info"), "Priority: 10\n");
    Session.Result result =
        buildFrom("'" + session.folder + "/origin?trusted=1&priority=20 file://" + cache + "'");
    assertSubstituted(result);
    assertThat(result.err())
        .containsSubsequence(top + "' from 'file:", "warning:", top + "' from 'local:");
  }

  @Test
  void keepingGoingBuildsWhatDoesNotNeedTheFailedDownload() throws IOException {
    String user = top;
    top = session.run("nix-build --store ./origin -A plain --no-out-link").success().strip();
    push(signing("xz"));
    Files.writeString(nar(), "rubbish");
    Session.Result result = buildFrom("file://" + cache + " --keep-going");
    assertRefused(result, "cannot substitute '" + top + "'");
    assertThat(result.err()).containsOnlyOnce("building '").contains("-split.drv'...");
    assertThat(session.run("nix-store --check-validity " + user).status()).isEqualTo(1);
  }

  @Test
  void anInterruptEndsAStalledDownloadAndItsThreads() throws IOException {
    push(signing("xz"));
    Thread command = Thread.currentThread();
    String target = "/" + cache.relativize(nar());
    try (Server server = new Server(cache)) {
      Server.Answer answer =
          exchange -> {
            if (exchange.getRequestURI().getPath().equals(target)) {
              exchange.sendResponseHeaders(200, 1000);
              command.interrupt();
              Thread.sleep(600_000);
            }
            server.serve(exchange);
          };
      server.answers.addAll(Collections.nCopies(50, answer));
      assertRefused(buildFrom(server.url()), "interrupted");
    }
    assertThat(Thread.getAllStackTraces().keySet())
        .extracting(Thread::getName)
        .doesNotContain("graupel-transfer", "graupel-http");
  }

  @Test
  void aNarThatIsGoneIsBuilt() throws IOException {
    push(signing("xz"));
    Files.delete(nar());
    Session.Result result = buildFrom("file://" + cache);
    assertThat(result.success()).isEqualTo(top + "\n");
    assertThat(result.err())
        .contains("does not exist in binary cache")
        .containsOnlyOnce("building '");
  }

  @ParameterizedTest
  @ValueSource(strings = {"429", "500", "truncated", "stalled"})
  void aSetbackIsRetriedAndEndsInAnErrorIfItLasts(String fault) throws IOException {
    push(signing("zstd"));
    configure("stalled-download-timeout = 1\nmax-substitution-jobs = 1");
    byte[] bytes = Files.readAllBytes(nar());
    String target = "/" + cache.relativize(nar());
    AtomicInteger faults = new AtomicInteger(2);
    try (Server server = new Server(cache)) {
      Server.Answer answer =
          exchange -> {
            if (!exchange.getRequestURI().getPath().equals(target)
                || faults.getAndDecrement() <= 0) {
              server.serve(exchange);
            } else if (fault.matches("[0-9]+")) {
              Server.status(Integer.parseInt(fault), "Retry-After", "0").give(exchange);
            } else {
              exchange.sendResponseHeaders(200, bytes.length);
              exchange.getResponseBody().write(bytes, 0, bytes.length / 2);
              exchange.getResponseBody().flush();
              Thread.sleep(fault.equals("stalled") ? 60_000 : 0);
            }
          };
      server.answers.addAll(Collections.nCopies(50, answer));
      assertRefused(buildFrom(server.url() + " --download-attempts 1"), "unable to download");
      Session.Result retried = buildFrom(server.url());
      assertSubstituted(retried);
      assertThat(retried.err()).contains("retrying in");
    }
  }

  @Test
  void aCacheThatFailsToAnswerIsAnErrorUnlessThereIsAFallback() throws IOException {
    push(signing("none"));
    configure("download-attempts = 1");
    try (Server server = new Server(cache)) {
      Server.Answer answer =
          exchange -> {
            if (exchange.getRequestURI().getPath().endsWith(".narinfo")) {
              Server.status(503).give(exchange);
            } else {
              server.serve(exchange);
            }
          };
      server.answers.addAll(Collections.nCopies(50, answer));
      Session.Result refused = buildFrom(server.url());
      assertRefused(refused, "HTTP error 503");
      assertThat(refused.err()).contains("'--fallback'").doesNotContain("building '");
      assertRefused(buildFrom(server.url() + " --dry-run"), "HTTP error 503");
      assertThat(buildFrom(server.url() + " --fallback --store ./other").err())
          .containsSubsequence("HTTP error 503", "building '");
      assertSubstituted(buildFrom("'" + server.url() + " file://" + cache + "?priority=1'"));
    }
  }

  @Test
  void aNarMayLieOnAnotherServerWhichGetsNoCredentials() throws IOException {
    push(signing("none"));
    Path bucket = Files.createDirectory(session.folder.resolve("bucket"));
    Files.move(nar(), bucket.resolve("top.nar"));
    try (Server server = new Server(cache);
        Server other = new Server(bucket)) {
      Files.writeString(
          narInfo(),
          Files.readString(narInfo())
              .replaceFirst("URL: .*", "URL: " + other.url() + "/top.nar?v=1"));
      assertSubstituted(buildFrom(server.url().replace("//", "//me:hidden@")));
      assertThat(server.requests).allMatch(request -> request.contains("Authorization"));
      assertThat(other.requests)
          .singleElement()
          .asString()
          .startsWith("/top.nar?v=1 ")
          .doesNotContain("Authorization");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"../absent", "/etc/passwd", "file:///etc/passwd"})
  void aCacheCannotNameALocalFileOutsideItself(String url) throws IOException {
    push(signing("none"));
    Files.writeString(
        narInfo(), Files.readString(narInfo()).replaceFirst("URL: .*", "URL: " + url));
    assertRefused(buildFrom("file://" + cache), "not inside the cache");
    try (Server server = new Server(cache)) {
      assertRefused(
          session.run("copy --from " + server.url() + " " + top),
          url.startsWith("file:") ? "not at an http" : "does not exist");
    }
  }

  @Test
  void aSettingOrParameterThatIsNotObeyedSaysSo() throws IOException {
    assertThat(
            session
                .run(
                    "copy --store ./origin --to "
                        + signing("none")
                        + "&index-debug-info=true&priority=1 "
                        + top)
                .err())
        .containsOnlyOnce("warning:")
        .contains("'index-debug-info'");
    configure("pre-build-hook = /bin/true");
    assertThat(session.run("nix-instantiate -A user").err()).doesNotContain("pre-build-hook");
    assertThat(session.run("nix-build -A user").err())
        .containsOnlyOnce("'pre-build-hook', and ignores it");
  }

  @Test
  void aStoreLeavesAndReentersWalMode() throws Exception {
    Path database = session.folder.resolve("origin/nix/var/nix/db/db.sqlite");
    String check = "nix-store --check-validity " + top + " --store " + session.folder + "/origin";
    session.run(check + " --no-use-sqlite-wal").success();
    // This byte of the header is 2 in WAL mode.
    assertThat(Files.readAllBytes(database)[18]).isEqualTo((byte) 1);
    session.runReference(check + " --no-use-sqlite-wal").success();
    session.run(check).success();
    assertThat(Files.readAllBytes(database)[18]).isEqualTo((byte) 2);
  }

  @Test
  void aSubstituterThatIsDownCostsOneWarning() throws IOException {
    int port;
    try (ServerSocket socket = new ServerSocket(0, 0, InetAddress.getLoopbackAddress())) {
      port = socket.getLocalPort();
    }
    Session.Result result = buildFrom("http://me:hidden@127.0.0.1:" + port);
    assertThat(result.success()).isEqualTo(top + "\n");
    assertThat(result.err())
        .containsOnlyOnce("could not connect")
        .doesNotContain("retrying", "hidden");
  }

  @Test
  void answersAreRememberedUntilTheirTimeIsUp() throws IOException {
    try (Server server = new Server(cache)) {
      String plan = "nix-build -A user --dry-run --substituters " + server.url();
      assertThat(session.run(plan).err()).contains("will be built");
      push(signing("xz"));
      server.requests.clear();
      assertThat(session.run(plan).err()).contains("will be built");
      assertThat(server.requests).isEmpty();
      assertThat(session.run(plan + " --narinfo-cache-negative-ttl 0").err())
          .contains("3 paths will be fetched");
      server.requests.clear();
      assertThat(session.run(plan).err()).contains("3 paths will be fetched");
      assertThat(server.requests).isEmpty();
    }
  }

  @Test
  void noCacheIsAskedForWhatMayNotBeSubstituted() throws IOException {
    try (Server server = new Server(cache)) {
      String plan =
          "nix-build --dry-run -E 'derivation { name = \"a\"; system = \"x\"; builder = \"x\"; allowSubstitutes = false; }'"
              + " --substituters "
              + server.url();
      session.run(plan).success();
      buildFrom(server.url() + " --no-substitute --dry-run").success();
      assertThat(server.requests).isEmpty();
      session.run(plan + " --always-allow-substitutes").success();
      assertThat(server.requests).isNotEmpty();
    }
  }

  @Test
  void aDamagedPathIsRepairedFromACache() throws IOException {
    session.run("store sign --store ./origin --key-file secret -r " + top).success();
    push("file://" + cache);
    configure("store = " + session.folder + "/own\nsubstituters = file://" + cache);
    session.run("nix-store -r " + top).success();
    Path file = Path.of(session.folder + "/own" + top);
    Files.delete(file);
    Files.writeString(file, "damaged");
    session.run("nix-store --verify --check-contents --repair").success();
    assertThat(file).content().contains(top);
  }

  @Test
  void localBuildsAreSignedWithTheSecretKeyFiles() throws Exception {
    session
        .run("nix-build -A user --store ./own --secret-key-files " + session.folder + "/secret")
        .success();
    session
        .runReference("store verify --sigs-needed 1 -r --store " + session.folder + "/own " + top)
        .success();
  }

  @Test
  void fetchClosureGivesNixsPaths() throws Exception {
    push(signing("xz"));
    configure("extra-experimental-features = fetch-closure");
    try (Server server = new Server(cache)) {
      String call =
          "eval --raw --expr 'builtins.fetchClosure { fromStore = \"%s\"; fromPath = \"%s\"; "
              .formatted(server.url(), top);
      String advice = session.runReference(call + "toPath = \"\"; }'").err();
      String rewritten = advice.replaceAll("(?s).*yielded '([^']*)'.*", "$1");
      assertThat(session.run(call + "toPath = \"\"; }'").err())
          .contains("yielded '" + rewritten + "'");
      assertThat(session.run(call + "toPath = " + rewritten + "; }' --store ./a").success())
          .isEqualTo(rewritten);
      assertRefused(
          session.run(call + "inputAddressed = true; }' --trusted-public-keys ''"),
          "lacks a signature");
      assertThat(session.run(call + "inputAddressed = true; }'").success()).isEqualTo(top);
      assertThat(session.run(call + "}'").err()).contains("is input-addressed");
    }
  }
}
