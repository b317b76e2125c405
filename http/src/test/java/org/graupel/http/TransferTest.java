package org.graupel.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.http.ScriptedServer.reply;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class TransferTest {
  private final Client client = new Client();

  @Test
  void aTargetIsSentAsItWasWritten() throws Exception {
    try (var server =
        new ScriptedServer((head, socket) -> reply(socket, 200, head.split(" ", 3)[1]))) {
      assertThat(client.get(server.url() + "//f[1]%zz^?a=|{b}#c")).isEqualTo("//f[1]%zz^?a=|{b}");
    }
  }

  @Test
  void aBrokenDownloadResumesWhereItStopped() throws Exception {
    String whole = "0123456789".repeat(300_000);
    try (var server =
        new ScriptedServer(
            (head, socket) -> {
              int from =
                  head.contains("Range: ")
                      ? Integer.parseInt(head.replaceAll("(?s).*bytes=(\\d+).*", "$1"))
                      : 0;
              byte[] part =
                  whole.substring(from, Math.min(from + 1_234_567, whole.length())).getBytes(UTF_8);
              reply(
                  socket,
                  from == 0 ? 200 : 206,
                  part,
                  whole.length() - from,
                  "Accept-Ranges: bytes",
                  "Content-Range: bytes " + from + "-2999999/3000000");
            })) {
      assertThat(client.get(server.url()).equals(whole)).isTrue();
      assertThat(client.warnings).hasSize(2).last().asString().contains("from offset 2469134");
      client.settings.put("download-attempts", "2");
      assertThatThrownBy(() -> client.get(server.url()))
          .hasMessageContaining("broke after 2469134 bytes");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 206})
  void aFileThatChangedMeanwhileIsReadFromItsStart(int status) throws Exception {
    AtomicInteger count = new AtomicInteger();
    try (var server =
        new ScriptedServer(
            (_, socket) -> {
              switch (count.incrementAndGet()) {
                case 1 ->
                    reply(socket, 200, "ol".getBytes(UTF_8), 4, "Accept-Ranges: bytes", "ETag: a");
                case 2 -> reply(socket, status, "w!", "Content-Range: bytes 2-3/4", "ETag: b");
                default -> reply(socket, 200, "new!");
              }
            })) {
      assertThat(client.get(server.url())).isEqualTo("new!");
    }
  }

  @Test
  void aStalledServerIsGivenUp() throws Exception {
    client.settings.putAll(Map.of("stalled-download-timeout", "1", "download-attempts", "1"));
    try (var server =
        new ScriptedServer(
            (_, socket) -> {
              reply(socket, 200, new byte[1], 2);
              socket.getInputStream().readAllBytes();
            })) {
      assertThatThrownBy(() -> client.get(server.url()))
          .hasMessageEndingWith("stopped sending after 1 bytes");
    }
  }

  @Test
  void anErrorShowsItsBodyButNoToken() throws Exception {
    try (var server =
        new ScriptedServer((_, socket) -> reply(socket, 403, "rate limit\u001b for s3cret\n"))) {
      assertThatThrownBy(
              () ->
                  client.send(
                      Request.get(server.url())
                          .withSecrets(Map.of("Authorization", "token s3cret"))))
          .hasMessageEndingWith("HTTP error 403\n\nresponse body:\n\nrate limit for …");
      assertThat(server.heads).hasSize(1);
    }
  }

  @Test
  void aRateLimitIsWaitedOut() {
    assertThat(Retries.pause(AttemptFailure.ofStatus(429, "", ""), 1, false))
        .isBetween(Duration.ofSeconds(60), Duration.ofSeconds(75));
    assertThat(Retries.pause(AttemptFailure.ofStatus(429, "7", ""), 1, false)).hasSeconds(7);
    assertThat(Retries.pause(AttemptFailure.ofStatus(429, "1", ""), 4, true))
        .isGreaterThanOrEqualTo(Duration.ofSeconds(60));
    assertThat(
            Retries.pause(
                AttemptFailure.ofStatus(503, "Fri, 31 Dec 9999 23:59:59 GMT", ""), 1, false))
        .hasMinutes(10);
    assertThat(Retries.pause(AttemptFailure.ofStatus(503, "soon", ""), 2, false))
        .isLessThan(Duration.ofSeconds(1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"gzip", "X-Gzip", "br", "zstd", "deflate", "Deflate", "gzip, zstd", "identity"})
  void aContentEncodingIsUndone(String encoding) throws Exception {
    byte[] bytes = "hello".getBytes(UTF_8);
    for (String layer : encoding.split(", ", -1)) {
      ByteArrayOutputStream packed = new ByteArrayOutputStream();
      try (OutputStream out =
          switch (layer) {
            case "identity" -> packed;
            case "X-Gzip" -> new GZIPOutputStream(packed);
            case "deflate", "Deflate" ->
                new DeflaterOutputStream(packed, new Deflater(6, layer.equals("Deflate")));
            default ->
                NarCompression.named(layer).compress(packed, NarCompression.USUAL, bytes.length);
          }) {
        out.write(bytes);
      }
      bytes = packed.toByteArray();
    }
    byte[] body = bytes;
    try (var server =
        new ScriptedServer(
            (_, socket) ->
                reply(socket, 200, body, body.length, "Content-Encoding: " + encoding))) {
      assertThat(client.get(server.url())).isEqualTo("hello");
    }
  }

  @Test
  void credentialsStayWithTheirServer(@TempDir Path folder) throws Exception {
    client.settings.put(
        "netrc-file",
        Files.writeString(
                folder.resolve("netrc"),
                "machine 127.0.0.1 login a password 1\nmachine 127.0.0.1 login b password 2\ndefault login c password 3")
            .toString());
    try (var other = new ScriptedServer((head, socket) -> reply(socket, 200, head));
        var home =
            new ScriptedServer(
                (_, socket) ->
                    reply(
                        socket, 302, "", "Location: http://localhost:" + other.port() + "/é x"))) {
      assertThat(
              client.send(
                  Request.get(home.url().replace("//", "//b@"))
                      .withSecrets(Map.of("Job-Token", "t"))))
          .startsWith("GET /%C3%A9%20x ")
          .doesNotContain("Authorization", "Job-Token");
      assertThat(home.heads.getFirst()).contains("Job-Token: t", new Netrc.Login("b", "2").basic());
    }
  }

  @Test
  void aHeaderCannotCarryAnother() {
    assertThatThrownBy(
            () ->
                client.send(
                    Request.get("http://127.0.0.1:1").withSecrets(Map.of("A", "b\r\nC: d"))))
        .hasMessageEndingWith("holds a character that HTTP does not allow");
  }

  @Test
  void closingLeavesNoThread() throws Exception {
    try (var server = new ScriptedServer((_, socket) -> reply(socket, 200, "a"))) {
      assertThat(client.get(server.url())).isEqualTo("a");
    }
    assertThat(Thread.getAllStackTraces().keySet())
        .extracting(Thread::getName)
        .noneMatch(name -> name.contains("http"));
  }
}
