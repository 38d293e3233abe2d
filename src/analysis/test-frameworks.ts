/** Tells the sources that are written for a test framework, which may supply their `main`. */
import { wordSet } from "../support/collections.js";
import { shortHash } from "../support/hash.js";
import { lookupKey } from "../preprocess/includes/search.js";
import type { UnitResult } from "./incremental/result-store.js";

/** A header that the repository lacks leaves a look-up by suffix. */
const HEADERS = wordSet(`
  gtest/gtest.h gmock/gmock.h gtest.h doctest.h doctest/doctest.h catch.hpp catch_amalgamated.hpp catch2/catch.hpp
  catch2/catch_all.hpp catch2/catch_test_macros.hpp catch2/catch_template_test_macros.hpp catch2/catch_session.hpp
  boost/test/unit_test.hpp boost/test/included/unit_test.hpp benchmark/benchmark.h
`);
/** What tests expand to where the repository has the framework, and the macros that stay where it has not. */
const NAMES = wordSet(`
  MakeAndRegisterTestInfo InitGoogleTest InitGoogleMock AutoReg regTest RegisterBenchmarkInternal
  RUN_ALL_TESTS EXPECT_EQ EXPECT_TRUE EXPECT_FALSE EXPECT_THAT ASSERT_EQ ASSERT_TRUE
  REQUIRE REQUIRE_FALSE CHECK_FALSE SUBCASE BOOST_TEST BOOST_CHECK BOOST_CHECK_EQUAL
`);

const HEADER_KEYS = new Set(Array.from(HEADERS, (name) => lookupKey(`*${name}`)));
const NAME_HASHES = Array.from(NAMES, shortHash);

export function usesTestFramework({ lookups, blocks }: UnitResult): boolean {
  return (
    lookups.some((key) => HEADER_KEYS.has(key)) ||
    blocks.some((block) => block.own && NAME_HASHES.some((hash) => block.countMentions(hash) > 0))
  );
}
