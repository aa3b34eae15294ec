import * as library from "archethic-devnode";
import tour from "../tour.cjs";

test("the tour", () => tour(library), 100_000);
