package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.graupel.store.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Pins whole messages. In errors.txt, each source is followed by a rule and its report. */
class ErrorMessageTest {
  static Stream<Arguments> snapshots() throws IOException {
    return Nix.resource("errors.txt")
        .transform(text -> Stream.of(text.split("(?m)^====\n")))
        .map(block -> Arguments.of((Object[]) block.split("\n----\n")));
  }

  @ParameterizedTest
  @MethodSource("snapshots")
  void reportIsAsPinned(String source, String report) {
    assertThat(failure(Bytes.utf8(source)).report(false, false)).isEqualTo(report.stripTrailing());
  }

  @Test
  void wholeTraceLeavesNothingOut() {
    NixException error = failure(Bytes.utf8("{ a.b.c.d.e.f.g.h = throw \"deep\"; }"));
    assertThat(error.report(false, false)).contains("2 more steps").doesNotContain("attribute 'a'");
    assertThat(error.report(true, false)).contains("attribute 'a'").doesNotContain("more steps");
  }

  @Test
  void colourChangesNoText() {
    NixException error = failure(Bytes.utf8("{ name = 1; }.nmae"));
    assertThat(error.report(true, true)).contains("\u001b[");
    assertThat(error.report(true, true).replaceAll("\u001b\\[[0-9;]*m", ""))
        .isEqualTo(error.report(true, false));
  }

  @Test
  void aPlainReportDropsTheColoursOfTheMessageItself() {
    NixException error = failure(Bytes.utf8("throw \"\u001b[1;35mloud\u001b[0m\""));
    assertThat(error.report(false, false)).startsWith("error: loud\n");
  }

  @Test
  void namesTheEncodingOfAUtf16File() {
    for (Charset charset : List.of(StandardCharsets.UTF_16, StandardCharsets.UTF_16LE)) {
      assertThat(failure(Bytes.copyOf("{ a = 1; }".getBytes(charset))))
          .hasMessageContaining("UTF-16");
    }
  }

  @Test
  void namesAByteOrderMark() {
    assertThat(failure(Bytes.utf8("\ufeff1"))).hasMessageContaining("byte-order mark");
  }

  @Test
  void countsLinesAcrossEveryLineEnding() {
    assertThat(failure(Bytes.utf8("#\r\n#\r#\n\tx")).position())
        .contains(new NixException.Position("test.nix", 4, 2));
  }

  private static NixException failure(Bytes source) {
    return Nix.with(
        "dummy://",
        Nix.open(),
        evaluation ->
            catchThrowableOfType(
                NixException.class,
                () ->
                    evaluation.expression(Source.of("test.nix", source), Map.of()).evaluateAll()));
  }

  @Test
  void aSerialisedErrorKeepsItsReport() throws Exception {
    NixException error =
        catchThrowableOfType(NixException.class, () -> Nix.print(Nix.open(), "1 + throw \"no\""));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(error);
    }
    try (ObjectInputStream in =
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
      assertThat(in.readObject()).hasSameClassAs(error).hasToString(error.toString());
    }
  }
}
