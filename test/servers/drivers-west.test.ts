import { describeDrivers } from "./drivers.js";

describeDrivers({ zone: "America/New_York", skippedTime: "2024-03-10 02:30:00" });
