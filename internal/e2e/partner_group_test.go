//go:build unix

package e2e

import "testing"

func TestPartnersGroupAndAlias(t *testing.T) {
	inBothDirections(t, func(t *testing.T, home, abroad system) {
		followGroup(t, home, abroad, abroad, abroad.id("grp-all"))

		holder, alias := abroad.id("rosa"), abroad.id("fa-driver12")
		abroad.report(holder, 9)
		abroad.operator("activate", holder, alias).Succeed()
		checkNumbers(t, home.desk("locate", "--alias", alias).Succeed(), holder, 9)
	})
}

func TestLocalGroupWithForeignMembers(t *testing.T) {
	inBothDirections(t, func(t *testing.T, home, abroad system) { followGroup(t, home, abroad, home, home.id("grp-aid")) })
}

// followGroup has the desk at home follow users abroad as they come and go, in a group of either system.
func followGroup(t *testing.T, home, abroad, owner system, group string) {
	t.Helper()
	stays, visits := abroad.id("pia"), abroad.id("quin")
	abroad.report(visits, 1)
	abroad.report(stays, 2)
	owner.operator("affiliate", stays, group).Succeed()
	located := home.desk("locate", "--group", group).Succeed()
	checkNumbers(t, located, stays, 2)
	checkNumbers(t, located, visits)

	watcher := home.desk("watch", "--group", group)
	awaitNumber(watcher, stays, 2)
	abroad.report(visits, 3)
	owner.operator("affiliate", visits, group).Succeed()
	awaitChange(watcher, visits, "joined")
	awaitNumber(watcher, visits, 3)
	abroad.report(visits, 4)
	awaitNumber(watcher, visits, 4)

	// Both travel in one dialog, so the first would be notified first.
	owner.operator("affiliate", visits, group, "--leave").Succeed()
	awaitChange(watcher, visits, "left")
	abroad.report(visits, 5)
	abroad.report(stays, 6)
	awaitNumber(watcher, stays, 6)
	watcher.Stop()
	checkNumbers(t, watcher, stays, 2, 6)
	checkNumbers(t, watcher, visits, 3, 4)
}
