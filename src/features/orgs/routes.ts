import { z } from 'zod';
import { message, page, payload } from '../../dto/envelopes';
import { page as paging } from '../../dto/input';
import type { ErrorCode } from '../../errors';
import { del, get, post, put, type Route, type Tag } from '../../routes/route';
import type { OrgsController } from './controller';
import * as dto from './dto';

const tag: Tag = ['Organisations', 'Groups of people, each with one role'];

export function orgRoutes(controller: OrgsController): Route[] {
  const reading = { tag, needs: 'session' as const, errors: ['FORBIDDEN'] as ErrorCode[] };
  const listing = { ...reading, from: 'filters' as const };
  const changing = (...more: ErrorCode[]): typeof reading => ({
    ...reading,
    errors: ['CONFLICT', ...more],
  });
  const managing = { ...changing('USER_NOT_FOUND'), needs: 'MANAGE_USERS' as const };

  return [
    post('/api/orgs', {
      ...changing('ORG_LIMIT', 'USER_NOT_FOUND'),
      summary: 'Create an organisation, as its owner',
      input: dto.orgEdit,
      reply: payload(z.string()),
      takesForms: true,
      handle: controller.create,
    }),
    get('/api/orgs', {
      ...listing,
      summary: 'List my organisations',
      input: paging,
      reply: page(dto.ownOrg),
      handle: controller.list,
    }),
    get('/api/orgs/:org', {
      ...reading,
      summary: 'Show an organisation, and my role in it',
      reply: payload(dto.ownOrg),
      handle: controller.show,
    }),
    put('/api/orgs/:org', {
      ...changing(),
      summary: 'Rename an organisation',
      input: dto.orgEdit,
      reply: message,
      handle: controller.rename,
    }),
    del('/api/orgs/:org', {
      ...changing(),
      summary: 'Delete an organisation',
      reply: message,
      handle: controller.delete,
    }),
    get('/api/orgs/:org/members', {
      ...listing,
      summary: 'List the members',
      input: dto.memberSearch,
      reply: page(dto.member),
      handle: controller.members,
    }),
    put('/api/orgs/:org/members/:uid', {
      ...changing('LAST_OWNER'),
      summary: 'Change the role of a member',
      input: dto.memberEdit,
      reply: message,
      handle: controller.setRole,
    }),
    del('/api/orgs/:org/members/:uid', {
      ...changing('LAST_OWNER'),
      summary: 'Remove a member, or leave',
      reply: message,
      handle: controller.remove,
    }),
    post('/api/orgs/:org/invitations', {
      ...changing('ALREADY_MEMBER', 'ORG_LIMIT', 'TOO_MANY_REQUESTS', 'FEATURE_OFF'),
      summary: 'Mail an invitation to join',
      input: dto.newInvitation,
      reply: payload(z.string()),
      takesForms: true,
      handle: controller.invite,
    }),
    get('/api/orgs/:org/invitations', {
      ...listing,
      summary: 'List the open invitations',
      input: paging,
      reply: page(dto.invitation),
      handle: controller.invitations,
    }),
    del('/api/orgs/:org/invitations/:id', {
      ...changing(),
      summary: 'Withdraw an invitation',
      reply: message,
      handle: controller.withdraw,
    }),
    post('/api/orgs/invitations/preview', {
      tag,
      summary: 'Show what an invitation is for, without using it',
      input: dto.invitationToken,
      reply: payload(dto.preview),
      errors: ['INVALID_LINK'],
      handle: controller.preview,
    }),
    post('/api/orgs/invitations/accept', {
      ...changing('INVALID_LINK', 'USER_NOT_FOUND', 'INVITED_OTHER_ADDRESS', 'ORG_LIMIT'),
      summary: 'Accept an invitation',
      input: dto.invitationToken,
      reply: payload(dto.joined),
      takesForms: true,
      handle: controller.accept,
    }),
    get('/api/users/:uid/orgs', {
      ...managing,
      summary: "List a user's organisations",
      reply: payload(z.array(dto.ownOrg)),
      errors: ['USER_NOT_FOUND'],
      handle: controller.listOfUser,
    }),
    post('/api/users/:uid/orgs/:org/handover', {
      ...managing,
      summary: 'Give an organisation that a user owns to someone else',
      input: dto.handover,
      reply: message,
      errors: [...managing.errors, 'ACCOUNT_DISABLED', 'ORG_LIMIT'],
      handle: controller.handOver,
    }),
    del('/api/users/:uid/orgs/:org', {
      ...managing,
      summary: 'Delete an organisation that a user owns',
      reply: message,
      handle: controller.deleteOfUser,
    }),
  ];
}
