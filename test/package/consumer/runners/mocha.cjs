const tour = require("../tour.cjs");

require("sinon").useFakeTimers({ toNotFake: ["nextTick", "queueMicrotask"] });

it("the tour", () => tour(require("archethic-devnode")));
