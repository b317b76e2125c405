package org.graupel.store.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.TreeSet;
import org.graupel.store.QueryStore;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.junit.jupiter.api.Test;

/** The contract of {@link QueryStore}. */
abstract class QueryTests extends ContractTestBase {
  QueryTests(StoreContract contract) {
    super(contract);
  }

  private QueryStore queries() {
    return contract.capability(QueryStore.class);
  }

  @Test
  void everyValidPathIsListedInOrder() {
    assertThat(queries().validPaths()).isEmpty();
    List<StoreObject> chain = chain(8);
    contract.fill(chain);
    assertThat(queries().validPaths())
        .containsExactlyElementsOf(chain.stream().map(StoreObject::path).sorted().toList());
  }

  @Test
  void referrersAreDirectAndMayIncludeThePathItself() {
    QueryStore queries = queries();
    StorePath base = fill(object("base", NarFixtures.nar(NarFixtures.file("")), path("base")));
    StorePath left = fill(text("left", base));
    StorePath right = fill(text("right", base));
    StorePath top = fill(text("top", left));
    assertThat(queries.referrers(base))
        .containsExactlyElementsOf(new TreeSet<>(List.of(base, left, right)));
    assertThat(queries.referrers(top)).isEmpty();
    assertThat(queries.referrers(path("absent"))).isEmpty();
  }

  @Test
  void everyDerivationOfAnOutputIsFound() {
    QueryStore queries = queries();
    StoreObject output = fixedOutput("download");
    List<StorePath> derivers =
        List.of(fill(deriverOf(output, "curl")), fill(deriverOf(output, "wget")));
    assertThat(queries.validDerivers(fill(output)))
        .containsExactlyElementsOf(new TreeSet<>(derivers));
    assertThat(queries.validDerivers(path("absent"))).isEmpty();
  }

  @Test
  void aHashPartFindsJustItsPath() {
    QueryStore queries = queries();
    StorePath path = fill(text("a"));
    assertThat(queries.pathFromHashPart(path.hashPart())).contains(path);
    assertThat(queries.pathFromHashPart("0".repeat(StorePath.HASH_LENGTH))).isEmpty();
    assertThat(queries.pathFromHashPart("z".repeat(StorePath.HASH_LENGTH))).isEmpty();
  }
}
