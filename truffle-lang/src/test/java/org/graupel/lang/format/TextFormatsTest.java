package org.graupel.lang.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.graupel.lang.format.json.JsonEscaper;
import org.graupel.lang.format.json.JsonReader;
import org.graupel.lang.format.toml.TomlReader;
import org.junit.jupiter.api.Test;

class TextFormatsTest {
  @Test
  void floatsRoundTheirExactValueHalfToEven() {
    assertThat(FloatFormats.general(1234565.0)).isEqualTo("1.23456e+06");
    assertThat(FloatFormats.fixed(0.0234375)).isEqualTo("0.023438");
    assertThat(FloatFormats.json(1e23)).isEqualTo("9.999999999999999e+22");
  }

  @Test
  void zerosAndNonFiniteFloatsKeepTheirSign() {
    assertThat(FloatFormats.general(-0.0)).isEqualTo("-0");
    assertThat(FloatFormats.json(-0.0)).isEqualTo("-0.0");
    assertThat(FloatFormats.fixed(Double.NEGATIVE_INFINITY)).isEqualTo("-inf");
    assertThat(FloatFormats.general(Math.copySign(Double.NaN, -1))).isEqualTo("-nan");
    assertThat(FloatFormats.json(Double.NaN)).isEqualTo("null");
  }

  @Test
  void errorsNameCauseLineAndColumn() {
    assertThatThrownBy(() -> json("[1,\n ]"))
        .hasMessage("unexpected ']', expected a JSON value at line 2, column 2");
    assertThatThrownBy(() -> toml("[a]\n[a]"))
        .hasMessage("'a' is already defined at line 2, column 1");
    assertThatThrownBy(() -> toml("t = 01:02:03"))
        .hasMessageStartingWith("Dates and times are not supported");
    assertThatThrownBy(() -> json("\"\\u0000\"")).hasMessageContaining("contains null bytes");
    assertThatThrownBy(() -> JsonEscaper.appendQuoted(new ByteSink(), new byte[] {'a', -1}))
        .hasMessage("invalid UTF-8 byte at index 1: 0xFF");
  }

  @Test
  void whatEditorsPutInIsNamed() {
    assertThatThrownBy(() -> toml("a =\u00a01")).hasMessageContaining("unexpected no-break space");
    assertThatThrownBy(() -> toml("a = 1\rb = 2")).hasMessageContaining("carriage return");
    assertThatThrownBy(() -> json("{“a”: 1}")).hasMessageContaining("unexpected curly quote");
  }

  @Test
  void documentsBecomeValues() {
    assertThat(json("{\"a\":1,\"a\":[-0,2.5,null]}")).isEqualTo("{ a = [ 0 2.5 null ]; }");
    assertThat(toml("[[p]]\nn.m = 0x1f\n[[p]]")).isEqualTo("{ p = [ { n = { m = 31; }; } { } ]; }");
  }

  @Test
  void nestingIsLimitedToTenThousand() throws Exception {
    String deep = "[".repeat(10_000) + "]".repeat(10_000);
    assertThat(onLargeStack(() -> json(deep))).startsWith("[ [ [");
    for (Callable<String> tooDeep :
        List.<Callable<String>>of(
            () -> json("[" + deep + "]"),
            () -> toml("a = " + "[".repeat(20_000)),
            () -> toml("a" + ".a".repeat(20_000) + " = 1"))) {
      assertThatThrownBy(() -> onLargeStack(tooDeep))
          .hasMessageContaining("nested more than 10000");
    }
  }

  @Test
  void tomlHeaderMayFollowAnAssignmentOnItsLine() {
    assertThat(toml("a=1 [b]")).isEqualTo("{ a = 1; b = { }; }");
    assertThatThrownBy(() -> toml("[a] [b]")).isInstanceOf(FormatException.class);
  }

  private static String onLargeStack(Callable<String> work) throws Exception {
    FutureTask<String> task = new FutureTask<>(work);
    Thread.ofPlatform().stackSize(64 << 20).start(task);
    return task.get();
  }

  private static String json(String text) {
    return JsonReader.parse(text.getBytes(UTF_8), new Printed());
  }

  private static String toml(String text) {
    return TomlReader.parse(text.getBytes(UTF_8), new Printed(), false);
  }
}
