package org.graupel.http;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpUrlTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      textBlock =
          """
      http://a http://a/
      HTTP://A_b.test:80?x http://a_b.test:80/?x
      https://u:p@ss@a/f[1]%zz{x}|#frag https://a/f[1]%zz{x}|
      http://[::1]:8/a/./b/../c/.. http://[::1]:8/a/
      http://a:/../b//c?d/../e http://a/b//c?d/../e
      http://bücher.test/é http://xn--bcher-kva.test/%C3%A9
      """)
  void itIsNormalisedAsByCurl(String given, String sent) {
    assertThat(HttpUrl.parse(given).orElseThrow()).hasToString(sent);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "a/b", "ftp://a/", "http://", "http://a:65536/", "http://a b/", "http://a:x/"})
  void whatNamesNoWebServerIsRefused(String url) {
    assertThat(HttpUrl.parse(url)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      textBlock =
          """
      c http://h/a/c
      ../c?d http://h/c?d
      /c#d http://h/c
      ?r http://h/a/b?r
      //other/c http://other/c
      https://other https://other/
      """)
  void aReferenceIsResolved(String reference, String target) {
    assertThat(HttpUrl.parse("http://h/a/b?q").orElseThrow().resolve(reference).orElseThrow())
        .hasToString(target);
  }

  @Test
  void aLoginSurvivesPrinting() {
    HttpUrl url = HttpUrl.parse("http://a%3Ab:c%40%2F@h/").orElseThrow();
    assertThat(url.login()).isEqualTo(new Netrc.Login("a:b", "c@/"));
    assertThat(HttpUrl.parse(url.toStringWithLogin())).hasValue(url);
  }
}
